import { randomInt } from "node:crypto";
import { connect } from "node:net";
import { pause } from "../../src/system/pause.ts";

export interface Call {
  path: string;
  /** Without one, it is a GET. */
  body?: object;
  /** The reader's address, and any other headers. */
  headers: Record<string, string>;
}

export interface Load {
  perSecond: number;
  milliseconds: number[];
  failed: number;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? Number.NaN;
}

// A site that is kept must not meet an earlier run's readers: their votes would change nothing.
let readers = randomInt(2 ** 24);

/** Each is a new anonymous reader. */
export function newReader(): Call["headers"] {
  readers += 1;
  return {
    "x-forwarded-for": `10.${(readers >> 16) & 255}.${(readers >> 8) & 255}.${readers & 255}`,
  };
}

function requestText({ path, body, headers }: Call): string {
  const json = body ? JSON.stringify(body) : "";
  const content = { "content-type": "application/json", "content-length": Buffer.byteLength(json) };
  const lines = Object.entries({ ...headers, host: "bench", ...(body && content) }).map(
    ([name, value]) => `${name}: ${value}\r\n`,
  );
  return `${body ? "POST" : "GET"} ${path} HTTP/1.1\r\n${lines.join("")}\r\n${json}`;
}

/** Gives an answer's head, once all of its body has come. */
async function readAnswer(chunks: AsyncIterator<Buffer>): Promise<string> {
  let head = "";
  for (let lacking = 1; lacking > 0; ) {
    const { value, done } = await chunks.next();
    if (done) throw new Error("the server closed a connection");
    if (head === "") {
      head = value.toString("latin1", 0, value.indexOf("\r\n\r\n") + 4);
      lacking = head.length + Number(head.match(/content-length: (\d+)/i)?.[1]);
    }
    lacking -= value.length;
  }
  return head;
}

/** Asks over kept connections until `next` gives nothing. Bare sockets leave the server most of the machine. */
export async function load(
  url: string,
  connections: number,
  next: () => Call | undefined,
  rest = 0,
): Promise<Load> {
  const milliseconds: number[] = [];
  let failed = 0;
  const start = performance.now();

  async function converse(): Promise<void> {
    const socket = connect(Number(new URL(url).port), "127.0.0.1").setNoDelay();
    const chunks = socket[Symbol.asyncIterator]();
    for (let call = next(); call; call = next()) {
      const sent = performance.now();
      socket.write(requestText(call));
      const answer = await readAnswer(chunks);
      milliseconds.push(performance.now() - sent);
      if (!answer.startsWith("HTTP/1.1 2")) failed += 1;
      if (rest > 0) await pause(rest);
    }
    socket.destroy();
  }

  await Promise.all(Array.from({ length: connections }, converse));
  return {
    perSecond: (1000 * (milliseconds.length - failed)) / (performance.now() - start),
    milliseconds,
    failed,
  };
}

/** Keeps up a load for as long as a job runs. */
export async function loadDuring(
  job: () => Promise<unknown>,
  { url, connections, rest }: { url: string; connections: number; rest: number },
  make: () => Call,
): Promise<Load> {
  let isOver = false;
  const [measured] = await Promise.all([
    load(url, connections, () => (isOver ? undefined : make()), rest),
    job().finally(() => {
      isOver = true;
    }),
  ]);
  return measured;
}

export function forSeconds(seconds: number, make: () => Call): () => Call | undefined {
  const end = performance.now() + seconds * 1000;
  return () => (performance.now() < end ? make() : undefined);
}

export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** One after another, in milliseconds. */
export async function repeated(
  times: number,
  measure: (index: number) => Promise<number>,
): Promise<number[]> {
  const results: number[] = [];
  for (let index = 0; index < times; index += 1) results.push(await measure(index));
  return results;
}
