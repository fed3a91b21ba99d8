import Sqlite from "better-sqlite3";
import { codeOf } from "../refusal.ts";

const BUSY_TIMEOUT_MS = 10_000;
const CHECKPOINT_PATIENCE_MS = 1000;

/** One SQLite connection, which prepares each statement once. */
export class Database {
  readonly path: string;
  readonly #connection: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();
  readonly #plucking = new Map<string, Sqlite.Statement>();

  constructor(path: string, options: { readonly?: boolean } = {}) {
    this.path = path;
    this.#connection = new Sqlite(path, { ...options, timeout: BUSY_TIMEOUT_MS });
  }

  get inTransaction(): boolean {
    return this.#connection.inTransaction;
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.#prepare<Row>(sql).get(...parameters);
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.#prepare<Row>(sql).all(...parameters);
  }

  /** The connection can do no writing until the iteration ends. */
  iterate<Row>(sql: string, ...parameters: unknown[]): IterableIterator<Row> {
    return this.#prepare<Row>(sql).iterate(...parameters);
  }

  /** The first column of the first row. */
  value<Value>(sql: string, ...parameters: unknown[]): Value | undefined {
    return this.#prepare<Value>(sql, true).get(...parameters);
  }

  /** The first column of every row. */
  column<Value>(sql: string, ...parameters: unknown[]): Value[] {
    return this.#prepare<Value>(sql, true).all(...parameters);
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...parameters: unknown[]): number {
    return this.#prepare(sql).run(...parameters).changes;
  }

  exec(script: string): void {
    this.#connection.exec(script);
  }

  /** All of `work` or none of it. Nests inside a transaction, and makes one outside. */
  atomically<T>(work: () => T, { keep = true }: { keep?: boolean } = {}): T {
    this.run("SAVEPOINT work");
    let done = false;
    try {
      const result = work();
      done = true;
      return result;
    } finally {
      // Some errors, such as a full disk, end the whole transaction by themselves.
      if (this.inTransaction) {
        if (!(done && keep)) this.run("ROLLBACK TO work");
        this.run("RELEASE work");
      }
    }
  }

  /** Takes the write lock, or says at once that another process has it. */
  tryBeginWrite(): boolean {
    this.exec("PRAGMA busy_timeout = 0");
    try {
      this.run("BEGIN IMMEDIATE");
      return true;
    } catch (error) {
      if (codeOf(error)?.startsWith("SQLITE_BUSY")) return false;
      throw error;
    } finally {
      this.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
  }

  /** Moves all of the write-ahead log into the database, unless a reader still needs some of it. */
  tryEmptyLog(): boolean {
    this.exec(`PRAGMA busy_timeout = ${CHECKPOINT_PATIENCE_MS}`);
    try {
      return this.value("PRAGMA wal_checkpoint(TRUNCATE)") === 0;
    } finally {
      this.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
  }

  /** Shuts every other connection out until this one closes, or says that another is open. */
  tryTakeOver(): boolean {
    this.exec("PRAGMA busy_timeout = 0; PRAGMA locking_mode = EXCLUSIVE");
    try {
      this.exec("BEGIN EXCLUSIVE; COMMIT");
      return true;
    } catch (error) {
      if (codeOf(error)?.startsWith("SQLITE_BUSY")) return false;
      throw error;
    }
  }

  async copyTo(path: string): Promise<void> {
    await this.#connection.backup(path);
  }

  close(): void {
    this.#connection.close();
  }

  #prepare<Row>(sql: string, pluck = false): Sqlite.Statement<unknown[], Row> {
    const known = pluck ? this.#plucking : this.#statements;
    let statement = known.get(sql);
    if (!statement) {
      statement = this.#connection.prepare(sql);
      known.set(sql, pluck ? statement.pluck() : statement);
    }
    // The one place where a query is trusted to give the row type that its caller names.
    return statement as Sqlite.Statement<unknown[], Row>;
  }
}
