export type RevisionListener<Revision, Delta> = (
  next: Revision,
  previous: Revision,
  delta: Delta,
) => void;

/** Offers the current revision of something, and tells its listeners of each step to the next. */
export class RevisionIssuer<Revision, Delta> {
  #current: Revision;
  readonly #listeners = new Set<RevisionListener<Revision, Delta>>();

  constructor(first: Revision) {
    this.#current = first;
  }

  get currentRevision(): Revision {
    return this.#current;
  }

  /** Returns the function that ends the listening. */
  listen(listener: RevisionListener<Revision, Delta>): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Resolves to true once the current revision passes the test, or to false when patience ends. */
  until(
    test: (revision: Revision) => boolean,
    { timeout, signal }: { timeout: number; signal?: AbortSignal },
  ): Promise<boolean> {
    if (test(this.#current) || signal?.aborted) return Promise.resolve(test(this.#current));
    return new Promise((resolve) => {
      const finish = (): void => {
        stopListening();
        clearTimeout(timer);
        signal?.removeEventListener("abort", finish);
        resolve(test(this.#current));
      };
      const stopListening = this.listen((next) => test(next) && finish());
      const timer = setTimeout(finish, timeout);
      signal?.addEventListener("abort", finish);
    });
  }

  /** The delta is worked out only if someone listens. */
  issue(next: Revision, deltaFrom: (previous: Revision) => Delta): void {
    const previous = this.#current;
    this.#current = next;
    if (this.#listeners.size === 0) return;
    const delta = deltaFrom(previous);
    for (const listener of [...this.#listeners]) listener(next, previous, delta);
  }
}
