import type { z } from 'zod';
import { type Deadlines, startTicker } from './deadlines.js';
import { errorFor, type Failure, type Notice, PROTOCOL_VERSION, type Status } from './envelope.js';
import { listSome, RunError } from './errors.js';
import type { Link } from './link.js';
import { log } from './log.js';
import { type Channel, speakerOf } from './subjects.js';

const TICK_SECONDS = 0.125;
const RETRY_SECONDS = 0.5;
const FAREWELL_SECONDS = 2;
const LATECOMER_SECONDS = 10;

export class SilenceError extends RunError {}

export interface CallerOptions<Reply> {
  link: Link;
  channel: Channel;
  /** Everyone who must answer. Nobody else is heard. */
  roster: readonly string[];
  /** How errors name a party, such as "VPP". */
  kind: string;
  schema: z.ZodType<Reply | Status | Failure>;
  deadlines: Deadlines;
}

interface Call<Reply> {
  request: { id: string };
  requestFor(id: string): object;
  check(reply: Reply): string | undefined;
  missing: Set<string>;
  replies: Map<string, Reply>;
  startedAt: number;
  answeredAt: number;
  repeatedAt: number;
  resolve(): void;
  reject(error: Error): void;
}

/** Asks a roster one thing at a time, and repeats the question until every party has answered or a deadline ends it. */
export class Caller<Reply extends { type: string; request: string }> {
  private now = 0;
  private call?: Call<Reply>;
  private onTick?: () => void;
  private readonly members: Set<string>;
  private readonly heardAt = new Map<string, number>();
  private readonly ended = new Set<string>();
  private readonly complaints = new Map<string, string>();
  private readonly stopTickers: (() => void)[];

  constructor(private readonly options: CallerOptions<Reply>) {
    const { link, channel, roster, schema, deadlines } = options;
    this.members = new Set(roster);
    link.listen(channel.from('*'), schema, {
      onMessage: (message, subject) => this.receive(speakerOf(subject), message),
      onInvalid: (reason, subject) => this.complain(speakerOf(subject), reason),
    });
    this.stopTickers = [
      startTicker(TICK_SECONDS, (now) => this.tick(now)),
      startTicker(Math.min(10, deadlines.joinSeconds / 4), () => this.announce('heartbeat')),
    ];
  }

  /**
   * Resolves with one reply per party, in the roster's order. `check` says why a reply does not fit, if it does not.
   * With `additions`, each party gets the request with its own on top, and sees no other's.
   */
  async ask(
    request: { id: string },
    check: Call<Reply>['check'],
    additions?: ReadonlyMap<string, object>,
  ): Promise<Reply[]> {
    const requestFor = (id: string): object => ({ ...request, ...additions?.get(id) });
    const { link, channel, roster } = this.options;
    const { now } = this;
    const replies = new Map<string, Reply>();
    try {
      await new Promise<void>((resolve, reject) => {
        const missing = new Set(roster);
        this.call = {
          request,
          requestFor,
          check,
          missing,
          replies,
          resolve,
          reject,
          startedAt: now,
          answeredAt: now,
          repeatedAt: now,
        };
        if (!additions) link.publish(channel.all, request);
        else for (const id of roster) link.publish(channel.to(id), requestFor(id));
      });
    } finally {
      this.call = undefined;
    }
    return roster.map((id) => replies.get(id) as Reply);
  }

  /** Tells the parties that the run is over, and waits for them to confirm; longer after success, for latecomers. */
  async end(hasSucceeded: boolean): Promise<void> {
    const hasLatecomers = hasSucceeded && this.heardAt.size < this.members.size;
    const deadline = this.now + (hasLatecomers ? LATECOMER_SECONDS : FAREWELL_SECONDS);
    this.announce('end');
    await new Promise<void>((resolve) => {
      this.onTick = () => {
        if (this.ended.size === this.members.size || this.now > deadline) resolve();
        else this.announce('end');
      };
    });
    this.stop();
  }

  stop(): void {
    for (const stopTicker of this.stopTickers) stopTicker();
  }

  private announce(type: Notice['type']): void {
    this.options.link.publish(this.options.channel.all, { version: PROTOCOL_VERSION, type } satisfies Notice);
  }

  private complain(id: string, reason: string): void {
    if (!this.members.has(id)) return;
    if (!this.complaints.has(id))
      log.warn(`ignored an invalid message from ${this.options.kind} ${id}: ${reason}`);
    this.complaints.set(id, reason);
  }

  private receive(id: string, message: Reply | Status | Failure): void {
    if (!this.members.has(id)) return;
    const { call, options } = this;
    if ('status' in message) {
      if (message.status === 'ended') return void this.ended.add(id);
      this.heardAt.set(id, this.now);
      if (message.status === 'ready' && call?.missing.has(id))
        options.link.publish(options.channel.to(id), call.requestFor(id));
      return;
    }
    if (!call?.missing.has(id) || message.request !== call.request.id) return;
    if ('cause' in message) return call.reject(errorFor(`${options.kind} ${id}`, message));
    const misfit = call.check(message);
    if (misfit) return this.complain(id, misfit);
    this.heardAt.set(id, this.now);
    call.answeredAt = this.now;
    call.replies.set(id, message);
    call.missing.delete(id);
    if (call.missing.size === 0) call.resolve();
  }

  private tick(now: number): void {
    this.now = now;
    this.onTick?.();
    const { call } = this;
    if (!call) return;
    const { link, channel, deadlines } = this.options;
    const overdue = this.findOverdue(call);
    if (overdue) return call.reject(overdue);
    // While replies keep coming, the missing ones are most likely just queued behind them.
    const isStalled =
      now - Math.max(call.answeredAt, call.repeatedAt) >= RETRY_SECONDS + call.missing.size / 5000;
    if (isStalled || now - call.repeatedAt >= deadlines.silenceSeconds / 4) {
      call.repeatedAt = now;
      for (const id of call.missing) link.publish(channel.to(id), call.requestFor(id));
    }
  }

  private findOverdue({ missing, startedAt }: Call<Reply>): SilenceError | undefined {
    const { link, kind, deadlines } = this.options;
    const { joinSeconds, silenceSeconds, workSeconds } = deadlines;
    const waited = this.now - startedAt;
    if (waited <= Math.min(joinSeconds, silenceSeconds, workSeconds)) return undefined;
    const isSilent = (id: string): boolean =>
      this.now - Math.max(startedAt, this.heardAt.get(id) ?? Infinity) > silenceSeconds;
    const findings: [string[], string][] = [
      [[...missing].filter(isSilent), `has not answered for ${silenceSeconds} s`],
      [
        [...missing].filter((id) => waited > joinSeconds && !this.heardAt.has(id)),
        `did not join within ${joinSeconds} s`,
      ],
      [waited > workSeconds ? [...missing] : [], `was still working after ${workSeconds} s`],
    ];
    const finding = findings.find(([ids]) => ids.length > 0);
    if (!finding) return undefined;
    const [ids, what] = finding;
    const complaint = this.complaints.get(ids[0]);
    return new SilenceError(
      `${kind} ${listSome(ids)} ${what}` +
        (complaint ? `; its last invalid message: ${complaint}` : '') +
        (link.isConnected() ? '' : '; the broker is out of reach'),
    );
  }
}
