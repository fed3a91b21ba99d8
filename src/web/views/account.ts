import type { Question } from "../../human-check/challenges.ts";
import type { LinkView } from "../../links/views.ts";
import type { Profile } from "../../notes/lists.ts";
import type { Subscriptions } from "../../notify/choices.ts";
import type { SignIn } from "../../sign-in/tokens.ts";
import type { BalanceView, ListedNoteView, WithNotes, WithProblem } from "./common.ts";

interface SignInView extends WithProblem {
  email: string;
  next: string;
  providers: { id: string; name: string }[];
  question: Question | null;
}

export interface AccountViews {
  account: Subscriptions & { signIns: SignIn[]; links: LinkView[]; relations: string[] };
  link: WithProblem & { token: string; known: string | null; handle: string };
  profile: Omit<Profile, "notes" | "pinned"> &
    WithNotes & {
      joined: string;
      isOther: boolean;
      follows: boolean;
      balance: BalanceView | null;
      links: LinkView[];
      relations: string[];
      pinned: ListedNoteView[];
    };
  "sign-in": SignInView;
  "sign-in-check": SignInView;
}

export type AccountPartials = Record<never, never>;
