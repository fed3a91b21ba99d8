import { cleanUp } from "./master.ts";

/** Sets environment variables until the test ends, or until the function that it gives is called. */
export function setEnv(t, variables) {
  const before = Object.keys(variables).map((name) => [name, process.env[name]]);
  const restore = () => {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  };
  Object.assign(process.env, variables);
  cleanUp(t, restore);
  return restore;
}
