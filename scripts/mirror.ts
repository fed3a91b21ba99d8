#!/usr/bin/env node
import "./check-node.cjs";
import { mirrorMain } from "../src/cli/mirror-main.ts";

/** The build fills this in, since the one file has no package.json beside it. */
declare const BUILT_VERSION: string;

void mirrorMain(BUILT_VERSION, process.argv.slice(2));
