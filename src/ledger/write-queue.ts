import { Refusal } from "../refusal.ts";
import { SECOND } from "../system/time.ts";
import type { Database } from "./database.ts";

const LOCK_PATIENCE = 30 * SECOND;
const LOCK_RETRY_MS = 1;

interface CommitHooks {
  before(): void;
  after(): void;
}

interface Job {
  /** Does the work, and returns the function that acknowledges it. */
  run(): () => void;
  reject(error: unknown): void;
}

/**
 * Lets writes that arrive together share one commit, and so one sync of the disk. Each still
 * succeeds or fails by itself, and none is acknowledged before the commit.
 */
export class WriteQueue {
  readonly #db: Database;
  readonly #onCommit: CommitHooks;
  #waiting: Job[] = [];

  constructor(db: Database, onCommit: CommitHooks) {
    this.#db = db;
    this.#onCommit = onCommit;
  }

  submit<T>(work: () => T, options: { keep?: boolean } = {}): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = () => {
        const result = this.#db.atomically(work, options);
        return () => resolve(result);
      };
      if (this.#waiting.push({ run, reject }) === 1) {
        setImmediate(() => this.#flush(performance.now() + LOCK_PATIENCE));
      }
    });
  }

  #flush(deadline: number): void {
    const jobs = this.#waiting;
    try {
      if (!this.#db.tryBeginWrite()) {
        if (performance.now() > deadline) throw busy();
        // Waiting here rather than in SQLite leaves this process free to answer readers.
        setTimeout(() => this.#flush(deadline), LOCK_RETRY_MS);
        return;
      }
      const answers = jobs.map((job) => this.#attempt(job));
      this.#onCommit.before();
      this.#db.run("COMMIT");
      for (const answer of answers) answer();
    } catch (error) {
      if (this.#db.inTransaction) this.#db.run("ROLLBACK");
      for (const job of jobs) job.reject(error);
      this.#waiting = [];
      return;
    }
    this.#waiting = [];
    this.#onCommit.after();
  }

  #attempt(job: Job): () => void {
    try {
      return job.run();
    } catch (error) {
      if (!this.#db.inTransaction) throw error;
      return () => job.reject(error);
    }
  }
}

function busy(): Refusal {
  return new Refusal(
    "busy",
    "Another process has kept the database locked for too long. Nothing was written; try again.",
  );
}
