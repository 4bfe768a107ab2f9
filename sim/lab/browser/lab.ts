// The lab's controls. The worker holds the run, and this holds the last experiment that the worker accepted.

import { formatSetting } from "../../../common/format.js";
import { counted } from "../../../common/input/remarks.js";
import { element, find, onThemeChange } from "../../../common/page/browser/dom.js";
import { US_PER_SECOND } from "../../../common/time.js";
import type { Point } from "../../report/browser/map-canvas.js";
import { Moment } from "../../report/browser/map-data.js";
import { describeNetwork, describeNode } from "../../report/browser/map-details.js";
import { drawKey } from "../../report/browser/map-marks.js";
import { type Experiment, type Strike, withNodes, withPositionsFile, withSettings } from "../experiment.js";
import type { Layout, ModuleHashes, Reply, Request, Snapshot } from "../messages.js";
import { clockText } from "./clock.js";
import { listenForFiles } from "./file-input.js";
import { LiveMap } from "./live-map.js";
import { listenToMap, type MapUser } from "./map-input.js";
import { nodesWithin, withAdded, withMoved } from "./node-edits.js";
import * as panels from "./panels.js";
import { SettingsForm } from "./settings-form.js";

/** The first speed leaves time to watch. */
const SHORTEST_SHOW_SECONDS = 150;
const BESIDE_PIXELS = 40;

const { body } = document;
const button = (name: string): HTMLButtonElement => find(body, "button", name);
const sheet = find(body, "canvas", ".nodes");
const picker = find(body, "select", ".node");
const speedPicker = find(body, "select", ".speed");
const radiusInput = find(body, "input", "[type=number]");

export class Lab implements MapUser {
  map: LiveMap | undefined;
  chosen: number | undefined;
  isEditing = false;
  private isPlaying = false;
  private layout: Layout | undefined;
  private snapshot: Snapshot | undefined;
  /** While a load is under way, with the node to choose after it. An edit meanwhile would be made to the old nodes. */
  private loading: { chosenId: string | undefined; thenPlays: boolean } | undefined;
  private readonly form = new SettingsForm(find(body, "form"), (changes) =>
    this.runAgain(withSettings(this.experiment, changes)),
  );

  constructor(
    private readonly worker: Worker,
    private experiment: Experiment,
    private readonly moduleHashes: ModuleHashes,
  ) {
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => this.receive(data));
    this.listenToControls();
    listenToMap(sheet, this);
    listenForFiles((name, bytes) => this.runAgain(withPositionsFile(this.experiment, name, bytes)));
    new ResizeObserver(() => this.show()).observe(sheet);
    onThemeChange(() => this.show());
    this.load(experiment, undefined, !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  choose(node: number | undefined): void {
    this.chosen = node;
    picker.selectedIndex = (node ?? -1) + 1;
    this.send({ type: "choose", node });
    this.show();
  }

  add(place: Point): void {
    const nodes = this.layout && withAdded(this.layout.nodes, place);
    if (nodes) this.edit(nodes, nodes.at(-1)?.id);
  }

  move(node: number, place: Point): void {
    if (this.layout) this.edit(withMoved(this.layout.nodes, node, place), this.layout.nodes[node].id);
  }

  remove(): void {
    const { layout, chosen } = this;
    if (!layout || chosen === undefined) return;
    if (layout.nodes.length === 1) panels.showError("A network needs at least one node.");
    else this.edit(layout.nodes.toSpliced(chosen, 1), undefined);
  }

  private get areaMetres(): number {
    return this.isEditing || !this.layout?.map.isToScale ? 0 : Math.max(0, radiusInput.valueAsNumber || 0);
  }

  private get hasEnded(): boolean {
    return this.snapshot !== undefined && this.snapshot.nowUs === this.layout?.endUs;
  }

  private listenToControls(): void {
    const onClick = (name: string, act: () => void): void => button(name).addEventListener("click", act);
    onClick(".play", () => (this.hasEnded ? this.runAgain(this.experiment) : this.setPlaying(!this.isPlaying)));
    onClick(".restart", () => this.runAgain(this.experiment, this.isPlaying));
    onClick(".forget", () => this.runAgain({ ...this.experiment, strikes: [] }));
    onClick(".download", () => this.send({ type: "download" }));
    onClick(".edit", () => this.setEditing(!this.isEditing));
    onClick(".add", () => this.addBesideChosen());
    onClick(".remove", () => this.remove());
    for (const effect of ["kill", "reboot"] as const) onClick(`[value=${effect}]`, () => this.strike(effect));
    for (const zoom of body.querySelectorAll<HTMLButtonElement>(".zoom")) {
      zoom.addEventListener("click", () => {
        this.map?.canvas.zoomBy(Number(zoom.value));
        this.show();
      });
    }
    speedPicker.addEventListener("change", () => this.setPlaying(this.isPlaying));
    radiusInput.addEventListener("input", () => this.show());
    picker.addEventListener("change", () =>
      this.choose(picker.selectedIndex > 0 ? picker.selectedIndex - 1 : undefined),
    );
    const details = find(body, "div", ".details");
    // The panel is redrawn many times a second, so a holder may be gone from it before a click has ended.
    for (const name of ["pointerdown", "click"]) {
      details.addEventListener(name, (event) => {
        const holder = (event.target as Element).closest("button");
        if (!holder || (name === "click" && (event as MouseEvent).detail > 0)) return;
        this.choose(Number(holder.value));
        picker.focus({ preventScroll: true });
      });
    }
  }

  private send(request: Request): void {
    this.worker.postMessage(request);
  }

  private load(experiment: Experiment, chosenId: string | undefined, thenPlays: boolean): void {
    this.loading = { chosenId, thenPlays };
    this.send({ type: "load", experiment, moduleHashes: this.moduleHashes });
  }

  private runAgain(experiment: Experiment, thenPlays = true): void {
    this.load(experiment, this.chosen === undefined ? undefined : this.layout?.map.ids[this.chosen], thenPlays);
  }

  private edit(nodes: Layout["nodes"], chosenId: string | undefined): void {
    if (this.loading) return;
    const settings = { ...this.layout?.fileSettings, ...this.experiment.settings };
    this.load(withNodes({ ...this.experiment, settings }, nodes), chosenId, false);
  }

  private addBesideChosen(): void {
    if (!this.map) return;
    const [x, y] = this.map.canvas.points[this.chosen ?? this.map.canvas.points.length - 1];
    this.add(this.map.canvas.placeAt(x + BESIDE_PIXELS, y));
  }

  private strike(effect: Strike["type"]): void {
    const { layout, chosen, snapshot } = this;
    if (!layout || chosen === undefined || this.loading) return;
    const nodes = nodesWithin(layout.nodes, chosen, this.areaMetres).filter((node) => !snapshot?.run.deaths[node]);
    if (nodes.length > 0) this.send({ type: "strike", effect, nodes });
    panels.showError(nodes.length > 0 ? "" : `There is no live node there to ${effect}.`);
  }

  private setPlaying(isPlaying: boolean): void {
    if (isPlaying) this.setEditing(false);
    this.isPlaying = isPlaying;
    button(".play").textContent = isPlaying ? "Pause" : "Play";
    // A screen reader should not read out every snapshot.
    find(body, "div", ".details").ariaLive = isPlaying ? "off" : "polite";
    this.send({ type: "pace", speed: isPlaying ? Number(speedPicker.value) : 0 });
  }

  private setEditing(isEditing: boolean): void {
    if (isEditing && this.layout?.fixedBecause) {
      panels.showError(this.layout.fixedBecause);
      return;
    }
    if (isEditing) this.setPlaying(false);
    this.isEditing = isEditing;
    button(".edit").ariaPressed = String(isEditing);
    sheet.classList.toggle("editing", isEditing);
    find(body, "div", ".editor").hidden = !isEditing;
    find(body, "div", ".strikes").hidden = isEditing;
    this.show();
  }

  private receive(reply: Reply): void {
    switch (reply.type) {
      case "loaded":
        this.begin(reply.experiment, reply.layout);
        break;
      case "struck":
        this.experiment = reply.experiment;
        panels.showStrikes(reply.experiment.strikes);
        break;
      case "snapshot":
        this.snapshot = reply.snapshot;
        this.show();
        this.map?.launch(reply.snapshot.flights);
        break;
      case "figures":
        panels.showFigures(reply.figures);
        if (reply.figures.result) panels.showResult(reply.figures.result);
        if (reply.figures.result && this.isPlaying) this.setPlaying(false);
        break;
      case "download":
        panels.save(reply.download);
        break;
      default:
        this.loading = undefined;
        if (reply.type === "fault") this.setPlaying(false);
        panels.showError(reply.message);
    }
  }

  private begin(experiment: Experiment, layout: Layout): void {
    const { ids } = layout.map;
    const { chosenId, thenPlays = false } = this.loading ?? {};
    if (layout.endUs !== this.layout?.endUs) {
      const isSlowEnough = ({ value }: HTMLOptionElement): boolean =>
        Number(value) * SHORTEST_SHOW_SECONDS * US_PER_SECOND <= layout.endUs;
      speedPicker.selectedIndex = Math.max(0, [...speedPicker.options].findLastIndex(isSlowEnough));
    }
    const zoom = this.map?.canvas.zoom ?? 1;
    [this.experiment, this.layout, this.snapshot, this.loading] = [experiment, layout, undefined, undefined];
    this.map = new LiveMap(sheet, find(body, "canvas", ".flights"), layout);
    this.map.canvas.zoomBy(zoom);
    const span = layout.form.duration ?? formatSetting(layout.endUs);
    const title = [experiment.name, counted(ids.length, "node"), span, layout.subject];
    find(body, "span", ".title").textContent = title.join(" · ");
    picker.replaceChildren(element("option", "Choose a node"));
    for (const id of ids) picker.append(element("option", id));
    radiusInput.disabled = !layout.map.isToScale;
    this.form.show(layout.form);
    panels.clearMessages();
    panels.showWarnings(layout.warnings);
    panels.showStrikes(experiment.strikes);
    this.choose(chosenId !== undefined && ids.includes(chosenId) ? ids.indexOf(chosenId) : undefined);
    this.setPlaying(thenPlays);
  }

  private show(): void {
    const { layout, snapshot, chosen, areaMetres } = this;
    if (!layout || !snapshot) return;
    const { run, charges, nowUs } = snapshot;
    const moment = new Moment(layout.map, run, run.frames[0]);
    this.map?.draw({ moment, charges, chosen, areaMetres });
    drawKey(body);
    body.querySelector("[data-condition=station]")?.parentElement?.toggleAttribute("hidden", run.stations.length === 0);
    find(body, "span", ".clock").textContent = clockText(nowUs);
    find(body, "progress").value = nowUs / layout.endUs;
    find(body, "p", ".census").textContent = describeNetwork(moment);
    for (const name of ["[value=kill]", "[value=reboot]"])
      button(name).disabled = chosen === undefined || this.hasEnded;
    button(".remove").disabled = chosen === undefined;
    panels.showFrames(snapshot, layout.map.ids);
    const details = find(body, "div", ".details");
    if (chosen === undefined) {
      const hint =
        layout.map.targetPpm === null
          ? "Click a node to see what it reports, logs and sends."
          : "Click a node to see who holds its readings. Then kill a holder, and watch the repair.";
      panels.fill(details, hint);
      return;
    }
    const [name, health, ...rest] = describeNode(moment, chosen);
    if (!moment.death(chosen)) health.append(` Battery ${(100 * charges[chosen]).toFixed(1)}%.`);
    const focused = details.querySelector<HTMLButtonElement>("button:focus")?.value;
    panels.fill(details, name, health, ...rest);
    if (focused) details.querySelector<HTMLElement>(`button[value="${focused}"]`)?.focus();
  }
}
