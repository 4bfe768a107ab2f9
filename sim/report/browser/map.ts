// The map's controls: a policy, a time and a chosen node.

import { element, find, onThemeChange, readable, readData } from "../../../common/page/browser/dom.js";
import { DIRECTIONS, MapCanvas } from "./map-canvas.js";
import { type MapData, type MapRun, Moment } from "./map-data.js";
import { describeNetwork, describeNode } from "./map-details.js";
import { drawKey } from "./map-marks.js";

const FRAME_MS = 100;

function clockText(hour: number, lastHour: number): string {
  if (lastHour < 1) return `second ${readable(3600 * hour)}`;
  return `hour ${readable(hour)} · day ${readable(Math.ceil(hour / 24))}`;
}

class MapView {
  private readonly canvas: MapCanvas;
  private readonly slider: HTMLInputElement;
  private readonly picker: HTMLSelectElement;
  private run: MapRun;
  private chosen: number | undefined;
  private player: number | undefined;

  constructor(
    private readonly root: HTMLElement,
    private readonly map: MapData,
  ) {
    this.canvas = new MapCanvas(find(root, "canvas"), map);
    this.slider = find(root, "input", "[type=range]");
    this.picker = find(root, "select");
    this.picker.append(...map.ids.map((id) => element("option", id)));
    [this.run] = map.runs;
    this.listenToControls();
    this.listenToCanvas();

    // It opens on the moment of most interest: the worst-off source as the target is first missed, or at the end.
    // A miss in the first hour shows only that no replicas have been made yet.
    const { lifetimeHours } = this.run;
    this.switchTo(this.run, lifetimeHours !== null && lifetimeHours > 1 ? lifetimeHours : Number.POSITIVE_INFINITY);
    this.choose(this.worstOff());
    new ResizeObserver(() => this.show()).observe(root);
    onThemeChange(() => this.show());
  }

  private get moment(): Moment {
    return new Moment(this.map, this.run, this.run.frames[this.slider.valueAsNumber]);
  }

  private worstOff(): number | undefined {
    const { moment } = this;
    const { availabilityPpm } = moment.frame;
    const live = [...this.map.ids.keys()].filter((node) => ["safe", "short"].includes(moment.condition(node)));
    return live.sort((a, b) => (availabilityPpm[a] ?? 0) - (availabilityPpm[b] ?? 0)).at(0);
  }

  private listenToControls(): void {
    const { root, slider, picker } = this;
    for (const [index, radio] of root.querySelectorAll("[type=radio]").entries()) {
      radio.addEventListener("change", () => this.switchTo(this.map.runs[index], this.moment.frame.hour));
    }
    slider.addEventListener("input", () => this.show());
    find(root, "button", ".play").addEventListener("click", () => this.setPlaying(this.player === undefined));
    picker.addEventListener("change", () =>
      this.choose(picker.selectedIndex > 0 ? picker.selectedIndex - 1 : undefined),
    );
    for (const button of root.querySelectorAll<HTMLButtonElement>(".zoom")) {
      button.addEventListener("click", () => {
        this.canvas.zoomBy(Number(button.value));
        this.show();
      });
    }
    find(root, "div", ".details").addEventListener("click", ({ target }) => {
      const holder = (target as Element).closest("button");
      if (!holder) return;
      this.choose(Number(holder.value));
      picker.focus();
    });
  }

  private listenToCanvas(): void {
    const canvas = find(this.root, "canvas");
    canvas.addEventListener("click", ({ offsetX, offsetY }) => this.choose(this.canvas.nodeAt(offsetX, offsetY)));
    canvas.addEventListener("keydown", (event) => {
      const direction = DIRECTIONS[event.key];
      if (event.key === "Escape") this.choose(undefined);
      if (!direction) return;
      event.preventDefault();
      this.choose(this.chosen === undefined ? 0 : (this.canvas.nodeTowards(this.chosen, direction) ?? this.chosen));
    });
  }

  private switchTo(run: MapRun, hour: number): void {
    this.run = run;
    this.slider.max = String(run.frames.length - 1);
    this.slider.valueAsNumber = run.frames.findLastIndex((frame) => frame.hour <= hour);
    this.show();
  }

  private choose(node: number | undefined): void {
    this.chosen = node;
    this.picker.selectedIndex = (node ?? -1) + 1;
    this.show();
  }

  private setPlaying(isPlaying: boolean): void {
    const { slider } = this;
    const step = (): void => {
      slider.valueAsNumber = slider.value === slider.max ? 0 : slider.valueAsNumber + 1;
      this.show();
      if (slider.value === slider.max) this.setPlaying(false);
    };
    window.clearInterval(this.player);
    this.player = isPlaying ? window.setInterval(step, FRAME_MS) : undefined;
    find(this.root, "button", ".play").textContent = isPlaying ? "Pause" : "Play";
    // A screen reader should not read out every frame.
    for (const live of this.root.querySelectorAll("[aria-live]")) live.ariaLive = isPlaying ? "off" : "polite";
  }

  private show(): void {
    const { root, moment, chosen } = this;
    this.canvas.draw(moment, chosen);
    find(root, "output").textContent = this.slider.ariaValueText = clockText(
      moment.frame.hour,
      this.run.frames[this.run.frames.length - 1].hour,
    );
    find(root, "p", ".census").textContent = describeNetwork(moment);
    const hint =
      this.map.targetPpm === null ? "Choose a node to see how it is doing." : "Choose a node to see its holders.";
    const details = chosen === undefined ? [hint] : describeNode(moment, chosen);
    find(root, "div", ".details").replaceChildren(...details);
    drawKey(root);
  }
}

for (const root of document.querySelectorAll<HTMLElement>(".map")) new MapView(root, await readData<MapData>(root));
