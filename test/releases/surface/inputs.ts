// A command and a route both take inputs, kept by name as
// `{ types?, choices?, required?, default?, least?, most? }`. A dot in a name leads into an object.

/** Each way in which a call that the release took would now be refused, or mean something else. */
export function narrowings(released, current) {
  const changed = Object.entries(released).flatMap(([name, input]) =>
    (current[name] ? changesOf(input, current[name]) : ["is gone"]).map(
      (change) => `${name} ${change}`,
    ),
  );
  const demanded = Object.keys(current).filter((name) => {
    const holder = name.split(".").slice(0, -1).join(".");
    const isInsideNewInput = holder in current && !(holder in released);
    return current[name].required && !(name in released) && !isInsideNewInput;
  });
  return [...changed, ...demanded.map((name) => `${name} is new, and required`)];
}

function changesOf(was, is) {
  const lost = (list) => (is[list] ? (was[list] ?? []) : []).filter((x) => !is[list].includes(x));
  return [
    ...[...lost("types"), ...lost("choices")].map((each) => `no longer takes ${each}`),
    is.choices && !was.choices && `now takes only ${is.choices.join(", ")}`,
    is.required && !was.required && "is now required",
    "default" in was && is.default !== was.default && `now defaults to ${is.default}`,
    is.least > (was.least ?? -Infinity) && `is now at least ${is.least}`,
    is.most < (was.most ?? Infinity) && `is now at most ${is.most}`,
  ].filter(Boolean);
}
