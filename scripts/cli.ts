#!/usr/bin/env node
import "./check-node.cjs";
import { main } from "../src/cli/main.ts";

void main(process.argv.slice(2));
