// Puts names beside the marks of a map, so that none covers a mark or another name.

export type Point = readonly [x: number, y: number];

interface Box {
  centre: Point;
  width: number;
  height: number;
}

/** In the drawing's units, for the largest type that the style sheet gives it. */
const [LETTER_WIDTH, LINE_HEIGHT, MARK_SIZE] = [10, 16, 14];

function overlaps(a: Box, b: Box): boolean {
  const [across, along] = [0, 1].map((axis) => 2 * Math.abs(a.centre[axis] - b.centre[axis]));
  return across < a.width + b.width && along < a.height + b.height;
}

/** The middle of each name, or undefined where it has no room. Earlier names choose first. */
export function placeLabels(marks: readonly { point: Point; name: string }[]): (Point | undefined)[] {
  const taken: Box[] = marks.map(({ point }) => ({ centre: point, width: MARK_SIZE, height: MARK_SIZE }));
  return marks.map(({ point: [x, y], name }) => {
    const width = LETTER_WIDTH * [...name].length;
    const [aside, apart] = [(MARK_SIZE + width) / 2, (MARK_SIZE + LINE_HEIGHT) / 2];
    const centres: Point[] = [
      [x, y + apart],
      [x, y - apart],
      [x + aside, y],
      [x - aside, y],
    ];
    const box = centres
      .map((centre) => ({ centre, width, height: LINE_HEIGHT }))
      .find((each) => !taken.some((other) => overlaps(each, other)));
    if (box) taken.push(box);
    return box?.centre;
  });
}
