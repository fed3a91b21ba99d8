import type { NoteView } from "../../publish/page-view.ts";
import type { Excerpt } from "../../render/excerpt.ts";

export interface Teaser extends NoteView {
  pageTitle: string;
  url: string;
  excerpt: Excerpt;
  mayModerate: boolean;
}

export interface FrontViews {
  front: { newest: Teaser[]; best: Teaser[]; isOwner: boolean };
  found: { search: string; notes: Teaser[]; more: string | null };
}

export interface FrontPartials {
  "master/search-form": { search: string };
  "master/teaser": Teaser;
}
