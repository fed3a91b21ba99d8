import { request } from "./steps.ts";

const page = (path, ...shows) => request("admin", `GET /admin${path}`, { shows });
const does = (operation, fields, more) =>
  request("admin", "POST /do", { form: { operation, next: "/admin", ...fields }, ...more });

export const PANEL_STEPS = [
  page("", "Off topic", "From outside"),
  page("/notes?text=better&page=guide&author=@ada&status=visible", "A better reply"),
  page("/notes/3", "Off topic"),
  page("/notes/4", "better"),
  page("/voters?days=7", "192.0.2."),
  does("note approve", { id: 6 }),
  does("policy add", { kind: "word", value: "pills", do: "hold" }, { shows: ["pills"] }),
  does("policy add", { kind: "word", value: "pills", do: "hold", yes: "true" }),
  page("/policies", "pills"),
  page("/meta", "team"),
  page("/dashboard?by=month", "guide"),
  page("/dashboard/prune", "An old mistake"),
  page("/hammer?note=3", "tip"),
  does("hammer", { note: 3, yes: "true", show: "true" }, { find: { case: "/admin/cases/(\\d+)" } }),
  page("/cases", "192.0.2."),
  page("/cases/$case", "tip"),
  page("/log?kind=note&person=ada", "ada"),
  page("/log/past?page=old&at=2099-01-01", "An old favourite"),
  does("undo", { action: "$case", yes: "true" }),
  request("ada", "GET /admin", { refused: 403 }),
];
