import type { MessagePort, Worker } from "node:worker_threads";
import { type BirpcReturn, createBirpc } from "birpc";
import { codeOf, messageOf, Refusal } from "../refusal.ts";
import { SECOND } from "./time.ts";

const IDLE = 30 * SECOND;

/** The functions of the other end of a port. Their arguments and results are copied across. */
export type Remote<Functions extends object> = BirpcReturn<Functions, object>;

/** What every thread offers beside its jobs. */
export interface Stoppable {
  /** Fires the signal that its jobs follow. */
  stop(): void;
  /** Closes all that it has open, so that it ends. */
  close(): void;
}

/** A port copies only an error's message and stack, so the rest travels beside them. */
interface Message {
  e?: unknown;
  fault?: Pick<Refusal, "code" | "details"> | { machineCode: string | undefined };
}

function withFault(message: Message): Message {
  const { e: error } = message;
  if (error === undefined) return message;
  const fault =
    error instanceof Refusal
      ? { code: error.code, details: error.details }
      : { machineCode: codeOf(error) };
  const { stack } = Object(error);
  return { ...message, e: Object.assign(new Error(messageOf(error)), { stack }), fault };
}

function withError({ fault, ...message }: Message): Message {
  if (!fault) return message;
  if ("code" in fault)
    return { ...message, e: new Refusal(fault.code, messageOf(message.e), fault.details) };
  const code = fault.machineCode;
  return { ...message, e: Object.assign(Object(message.e), code && { code }) };
}

/** Offers our functions to the other end of a port, and gives theirs. */
export function connect<Theirs extends object>(
  port: MessagePort | Worker,
  ours: object,
): Remote<Theirs> {
  return createBirpc<Theirs, object>(ours, {
    post: (message) => port.postMessage(message),
    on: (listener) => port.on("message", listener),
    serialize: withFault,
    deserialize: withError,
    timeout: -1,
  });
}

/** A thread that starts with its first job, and ends once it has had none for a while. */
export class Thread<Jobs extends object> {
  readonly #start: () => MessagePort | Worker;
  readonly #listeners: object;
  readonly #running = new Set<Promise<unknown>>();
  readonly #idle = setTimeout(() => this.#running.size === 0 && this.end(), IDLE).unref();
  #remote: (Remote<Jobs> & Remote<Stoppable>) | undefined;
  #ended = Promise.resolve();

  /** `listeners` are the functions that the thread can call. */
  constructor(start: () => MessagePort | Worker, listeners: object) {
    this.#start = start;
    this.#listeners = listeners;
  }

  async run<Result>(job: (jobs: Remote<Jobs>) => Promise<Result>): Promise<Result> {
    this.#remote ??= this.#connect();
    const running = job(this.#remote);
    this.#running.add(running);
    try {
      return await running;
    } finally {
      this.#running.delete(running);
      this.#idle.refresh();
    }
  }

  /** For news that matters only to a thread that is running. */
  tell(news: (jobs: Remote<Jobs>) => Promise<void>): void {
    if (this.#remote) news(this.#remote).catch(() => {});
  }

  /** Asks its jobs to stop, and waits for them. It is never killed, since it may be inside SQLite. */
  end(): Promise<void> {
    const remote: Remote<Stoppable> | undefined = this.#remote;
    this.#remote = undefined;
    if (remote) {
      this.#ended = Promise.allSettled([this.#ended, remote.stop(), ...this.#running])
        .then(() => remote.close())
        .catch(() => {});
    }
    return this.#ended;
  }

  #connect(): Remote<Jobs> & Remote<Stoppable> {
    const port = this.#start();
    const remote = connect<Jobs>(port, this.#listeners) as Remote<Jobs> & Remote<Stoppable>;
    const lost = (error?: unknown): void => {
      if (this.#remote === remote) this.#remote = undefined;
      remote.$close(error instanceof Error ? error : new Error("A thread has ended."));
    };
    port.on("error", lost);
    port.on("exit", lost);
    port.on("close", lost);
    return remote;
  }
}
