import { parentPort, workerData } from "node:worker_threads";
import { offerJobs } from "../src/daemon/jobs.ts";

if (parentPort) offerJobs(parentPort, workerData);
