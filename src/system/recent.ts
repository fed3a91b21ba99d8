/** Gives a function that calls `read` again only after `expire` has called back. */
export function recent<Value>(
  read: () => Value,
  expire: (callback: () => void) => unknown,
): () => Value {
  let known: { value: Value } | undefined;
  return () => {
    if (known) return known.value;
    known = { value: read() };
    expire(() => {
      known = undefined;
    });
    return known.value;
  };
}
