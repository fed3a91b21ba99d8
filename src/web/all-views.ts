import type { BundlePartials, BundleViews, Common } from "../publish/views.ts";
import type { PanelFrame } from "./panel/frame.ts";
import type { PanelPartials, PanelViews } from "./panel/views.ts";
import type { FeedViews, Frame, LayoutView, MasterPartials, MasterViews } from "./views.ts";

// For scripts/check-templates.ts: all that each template has, by the template's path.

type Pages<Folder extends string, Views, Shared> = {
  [Name in keyof Views & string as `${Folder}${Name}`]: Views[Name] & Shared & Common;
};

export type RootViews = Pages<"", BundleViews & FeedViews, unknown> &
  Pages<"master/", MasterViews, Frame> &
  Pages<"master/admin/", PanelViews, Frame & PanelFrame> &
  Pages<"master/", { layout: LayoutView & { body: string } }, Frame>;

export type PartialViews = BundlePartials & MasterPartials & PanelPartials;
