/** The same path with some of its query changed. `undefined` takes a name out. */
export function withQuery(
  path: string,
  changes: Record<string, string | number | undefined>,
): string {
  const { pathname, searchParams, hash } = new URL(path, "http://master");
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) searchParams.delete(name);
    else searchParams.set(name, String(value));
  }
  return `${pathname}${searchParams.size > 0 ? `?${searchParams}` : ""}${hash}`;
}
