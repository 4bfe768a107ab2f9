// Keeps a connection to the broker, and decides what goes over it next.

import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Broker } from "./broker.js";
import type { Failure } from "./broker-failure.js";
import type { Outbox, OutboxEntry } from "./outbox.js";
import { type Outgoing, Session, type SessionHooks } from "./session.js";
import type { Message } from "./topics.js";

const FIRST_RETRY_MS = 200;
const LAST_RETRY_MS = 30_000;
/** A connection that lasts this long has worked, even if there was nothing to send. */
const STEADY_MS = 10_000;
/** Before the broker has ever taken a message, this many refusals in a row mean that the settings are wrong. */
const MAX_REFUSALS = 5;
const MAX_REPLIES = 64;

export interface PublisherSettings extends Omit<SessionHooks, "next" | "onConnect"> {
  broker: Broker;
  /** How long to try a broker that has never answered. */
  patienceMs: number;
}

export class Publisher extends EventEmitter<{ progress: [] }> {
  /** Records that the broker has acknowledged. */
  published = 0;
  private session: Session | undefined;
  private versions: Broker["versions"];
  private hasWorked = false;
  /** The latest payload of each retained topic, and the topics for which the broker lacks it. */
  private readonly retained = new Map<string, string>();
  private unsent = new Set<string>();
  private readonly replies: Message[] = [];
  private otherMessagesInFlight = 0;
  private unread: OutboxEntry[] = [];
  private readPosition = 0;
  private recordsInFlight: (OutboxEntry & { isDone: boolean })[] = [];

  constructor(
    private readonly outbox: Outbox,
    private readonly settings: PublisherSettings,
  ) {
    super();
    this.versions = settings.broker.versions;
    outbox.on("appended", () => this.session?.pump());
  }

  /** True if the broker has acknowledged everything. */
  get isIdle(): boolean {
    return this.outbox.waitingBytes + this.unsent.size + this.replies.length + this.otherMessagesInFlight === 0;
  }

  /** Replaces any message for the topic that is still waiting. */
  retain({ topic, payload }: Message): void {
    if (this.retained.get(topic) === payload) return;
    this.retained.set(topic, payload);
    this.unsent.add(topic);
    this.session?.pump();
  }

  /** Sent once. When too many wait, the oldest is dropped. */
  reply(message: Message): void {
    if (this.replies.push(message) > MAX_REPLIES) this.replies.shift();
    this.session?.pump();
  }

  /** Runs until aborted. It rejects only if the broker has never taken a message. */
  async run(signal: AbortSignal): Promise<void> {
    const { broker, patienceMs, onNotice } = this.settings;
    const startedMs = performance.now();
    let [failures, refusals, lastReason] = [0, 0, ""];
    signal.addEventListener("abort", () => void this.session?.leave());
    while (!signal.aborted) {
      const [publishedBefore, connectedMs] = [this.published, performance.now()];
      const { kind, reason } = await this.connectOnce(signal);
      if (signal.aborted) return;
      if (this.published > publishedBefore || (this.session?.isAccepted && performance.now() - connectedMs > STEADY_MS))
        failures = 0;
      refusals = kind === "settings" ? refusals + 1 : 0;
      const isHopeless = refusals >= MAX_REFUSALS || performance.now() - startedMs > patienceMs;
      if (isHopeless && !this.hasWorked) throw new Error(`Gave up on ${broker.url}: ${reason}`);
      if (reason !== lastReason || this.session?.isAccepted) onNotice(`${broker.url}: ${reason}. Trying again`);
      lastReason = reason;
      // At random, so that gateways do not all come back at the same moment.
      const delayMs = Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** failures++) * (0.5 + Math.random() / 2);
      await sleep(delayMs, undefined, { signal }).catch(() => {});
    }
  }

  /** Tries each version until one is accepted, and keeps to that one from then on. */
  private async connectOnce(signal: AbortSignal, [version, ...older] = this.versions): Promise<Failure> {
    const { broker, onNotice } = this.settings;
    const onConnect = (): void => {
      this.versions = [version];
      this.rewind();
      onNotice(`Connected to ${broker.url} with MQTT ${version === 5 ? "5" : "3.1.1"}`);
    };
    this.session = new Session(broker, version, { ...this.settings, onConnect, next: () => this.next() });
    const failure = await this.session.ended;
    const mayFallBack = failure.kind === "version" && older.length > 0 && !signal.aborted;
    return mayFallBack ? this.connectOnce(signal, older) : failure;
  }

  /** The broker may have restarted, and forgotten what was retained. */
  private rewind(): void {
    this.unsent = new Set(this.retained.keys());
    this.otherMessagesInFlight = 0;
    this.unread = [];
    this.readPosition = this.outbox.start;
    this.recordsInFlight = [];
  }

  private next(): Outgoing | undefined {
    const message = this.nextRetained() ?? this.replies.shift();
    if (!message) return this.nextRecord();
    this.otherMessagesInFlight++;
    const onAcknowledged = (): void => {
      this.otherMessagesInFlight--;
      this.hasWorked = true;
      this.emit("progress");
    };
    return { ...message, onAcknowledged };
  }

  private nextRetained(): Outgoing | undefined {
    const [topic] = this.unsent;
    if (!this.unsent.delete(topic)) return undefined;
    return { topic, payload: this.retained.get(topic) as string, isRetained: true };
  }

  private nextRecord(): Outgoing | undefined {
    for (;;) {
      if (this.unread.length === 0) this.unread = this.outbox.read(this.readPosition);
      const entry = this.unread.shift();
      if (!entry) return undefined;
      this.readPosition = entry.end;
      const flight = { ...entry, isDone: false };
      this.recordsInFlight.push(flight);
      if (entry.message) return { ...entry.message, onAcknowledged: () => this.finish(flight) };
      this.settings.onNotice(`The outbox is damaged before byte ${entry.end}, and a record there was lost`);
      this.finish(flight);
    }
  }

  /** The outbox moves on only past an unbroken run of acknowledgements. */
  private finish(flight: { isDone: boolean }): void {
    flight.isDone = true;
    while (this.recordsInFlight[0]?.isDone) {
      const [{ message, end }] = this.recordsInFlight.splice(0, 1);
      if (message) this.published++;
      this.outbox.acknowledge(end);
    }
    this.emit("progress");
  }
}
