import { builtInTemplates } from "../src/render/template-files.ts";
import { templateFaults } from "./templates/faults.ts";

const faults = templateFaults(builtInTemplates());
console.log(faults.join("\n") || "Each template reads only what its view has.");
process.exitCode = faults.length === 0 ? 0 : 1;
