import { isoTime } from "./time.ts";

export type Log = (level: "info" | "warn", message: string, fields?: object) => void;

export const noLog: Log = () => {};

/** One JSON object on each line, so no text can pass for a line of its own. */
export function jsonLog(write: (line: string) => void): Log {
  return (level, message, fields) =>
    write(JSON.stringify({ time: isoTime(Date.now()), level, message, ...fields }));
}
