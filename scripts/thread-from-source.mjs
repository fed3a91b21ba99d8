// A thread does not inherit the loader with which a checkout runs TypeScript.
import { register } from "tsx/esm/api";

register();
await import("./thread.ts");
