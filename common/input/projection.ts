// Latitude and longitude as metres east and north of a site's middle.

import { median } from "./numbers.js";

export interface Degrees {
  latitude: number;
  longitude: number;
}

// WGS 84.
const EQUATOR_RADIUS_METRES = 6_378_137;
const ECCENTRICITY_SQUARED = 6.69437999014e-3;
const RADIANS = Math.PI / 180;

/** Medians, so that a stray point does not move it, and across the date line too. */
export function middleOf(points: readonly Degrees[]): Degrees {
  const sum = (part: (radians: number) => number): number =>
    points.reduce((total, { longitude }) => total + part(longitude * RADIANS), 0);
  const mean = Math.atan2(sum(Math.sin), sum(Math.cos)) / RADIANS;
  const nearMean = points.map(({ longitude }) => longitude - 360 * Math.round((longitude - mean) / 360));
  return { latitude: median(points.map(({ latitude }) => latitude)), longitude: median(nearMean) };
}

/** From the Earth's centre, with x through the given meridian. */
function inSpace({ latitude, longitude }: Degrees, meridian: number): [x: number, y: number, z: number] {
  const [sine, cosine] = [Math.sin(latitude * RADIANS), Math.cos(latitude * RADIANS)];
  const radius = EQUATOR_RADIUS_METRES / Math.sqrt(1 - ECCENTRICITY_SQUARED * sine ** 2);
  const turn = (longitude - meridian) * RADIANS;
  return [
    radius * cosine * Math.cos(turn),
    radius * cosine * Math.sin(turn),
    radius * (1 - ECCENTRICITY_SQUARED) * sine,
  ];
}

/** Azimuthal and equidistant, so that the far side of the Earth does not fold back onto the site. */
export function project(point: Degrees, origin: Degrees): { x: number; y: number } {
  const [x, east, z] = inSpace(point, origin.longitude);
  const [originX, , originZ] = inSpace(origin, origin.longitude);
  const [sine, cosine] = [Math.sin(origin.latitude * RADIANS), Math.cos(origin.latitude * RADIANS)];
  const north = cosine * (z - originZ) - sine * (x - originX);
  const up = sine * (z - originZ) + cosine * (x - originX);
  const flatMetres = Math.hypot(east, north);
  if (flatMetres === 0) return { x: 0, y: 0 };
  const stretch = (EQUATOR_RADIUS_METRES * Math.atan2(flatMetres, EQUATOR_RADIUS_METRES + up)) / flatMetres;
  return { x: east * stretch, y: north * stretch };
}

/** The inverse of `project`. */
export function unproject({ x, y }: { x: number; y: number }, origin: Degrees): Degrees {
  const [sine, cosine] = [Math.sin(origin.latitude * RADIANS), Math.cos(origin.latitude * RADIANS)];
  const metres = Math.hypot(x, y);
  const angle = metres / EQUATOR_RADIUS_METRES;
  const [east, north] = [x, y].map((part) => (metres === 0 ? 0 : (part / metres) * Math.sin(angle)));
  const up = Math.cos(angle);
  // `project` measures its angle from one radius below the origin. The point is where that ray leaves the ellipsoid.
  const [originX, , originZ] = inSpace(origin, origin.longitude);
  const start = [originX - EQUATOR_RADIUS_METRES * cosine, 0, originZ - EQUATOR_RADIUS_METRES * sine];
  const ray = [cosine * up - sine * north, east, sine * up + cosine * north];
  const dot = (a: number[], b: number[]): number =>
    a[0] * b[0] + a[1] * b[1] + (a[2] * b[2]) / (1 - ECCENTRICITY_SQUARED);
  const [a, b, c] = [dot(ray, ray), dot(ray, start), dot(start, start) - EQUATOR_RADIUS_METRES ** 2];
  const length = (Math.sqrt(b * b - a * c) - b) / a;
  const [spaceX, spaceY, spaceZ] = start.map((part, axis) => part + length * ray[axis]);
  const longitude = origin.longitude + Math.atan2(spaceY, spaceX) / RADIANS;
  return {
    latitude: Math.atan2(spaceZ, Math.hypot(spaceX, spaceY) * (1 - ECCENTRICITY_SQUARED)) / RADIANS,
    longitude: longitude - 360 * Math.round(longitude / 360),
  };
}
