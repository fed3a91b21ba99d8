import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { MessageChannel } from "node:worker_threads";
import { Refusal } from "../../src/refusal.ts";
import { connect, Thread } from "../../src/system/thread.ts";

function newThread() {
  const starts = [];
  const thread = new Thread(() => {
    const { port1, port2 } = new MessageChannel();
    const stopping = new AbortController();
    const state = { port: port2, isClosed: false };
    starts.push(state);
    connect(port2, {
      refuse: () => Promise.reject(new Refusal("busy", "Later.", { seconds: 3 })),
      fail: () => Promise.reject(Object.assign(new Error("No room."), { code: "ENOSPC" })),
      wait: () => once(stopping.signal, "abort").then(() => "stopped"),
      stop: () => stopping.abort(),
      close() {
        state.isClosed = true;
        setImmediate(() => port2.close());
      },
    });
    return port1;
  }, {});
  return { thread, starts };
}

test("a refusal and a machine's fault keep their codes on the way from a thread", async () => {
  const { thread } = newThread();
  const refusal = await thread.run((jobs) => jobs.refuse()).catch((error) => error);
  assert.ok(refusal instanceof Refusal);
  assert.deepEqual(
    [refusal.code, refusal.message, refusal.details],
    ["busy", "Later.", { seconds: 3 }],
  );
  await assert.rejects(
    thread.run((jobs) => jobs.fail()),
    { code: "ENOSPC", message: "No room." },
  );
  await thread.end();
});

test("a thread starts with its first job, and ends only after its last", async () => {
  const { thread, starts } = newThread();
  thread.tell((jobs) => jobs.fail());
  assert.equal(starts.length, 0);
  const waiting = thread.run((jobs) => jobs.wait());
  await thread.end();
  assert.deepEqual([await waiting, starts[0].isClosed], ["stopped", true]);
});

test("the jobs of a thread that dies fail, and the next job starts another", async () => {
  const { thread, starts } = newThread();
  const waiting = thread.run((jobs) => jobs.wait());
  starts[0].port.close();
  await assert.rejects(waiting, /A thread has ended/);
  await assert.rejects(
    thread.run((jobs) => jobs.refuse()),
    { code: "busy" },
  );
  assert.equal(starts.length, 2);
  await thread.end();
});
