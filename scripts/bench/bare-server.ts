// The floor for writes over HTTP: Fastify and SQLite alone, as durable as we are, with shared commits.
import Sqlite from "better-sqlite3";
import Fastify from "fastify";

const db = new Sqlite(process.argv[2] ?? "");
db.exec(
  "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE IF NOT EXISTS posts (body TEXT)",
);
const insert = db.prepare("INSERT INTO posts VALUES (?)");
let waiting: { body: string; answer(result: object): void }[] = [];

function commit(): void {
  const batch = waiting;
  waiting = [];
  db.transaction(() => batch.map(({ body }) => insert.run(body)))();
  for (const { answer } of batch) answer({ ok: true });
}

const app = Fastify();
app.post(
  "/*",
  ({ body }) =>
    new Promise((answer) => {
      if (waiting.push({ body: JSON.stringify(body), answer }) === 1) setImmediate(commit);
    }),
);
console.log(await app.listen({ host: "127.0.0.1", port: 0 }));
