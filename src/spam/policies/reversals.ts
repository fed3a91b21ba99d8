import type { Reversal } from "../../core/reversal.ts";
import { reversal } from "../../core/reversal.ts";
import { requirePolicyMaker } from "./commands.ts";
import { shareList, switchSubscription } from "./lists.ts";
import { listShared, listSubscribed, policiesChanged, subscriptionSwitched } from "./store.ts";

export const POLICY_REVERSALS: Reversal[] = [
  reversal(policiesChanged, (context, { list, added, restored, removed }) => {
    requirePolicyMaker(context);
    return context.append(policiesChanged, {
      list,
      added: [],
      restored: removed,
      removed: [...added.map(({ id }) => id), ...restored],
    });
  }),
  reversal(listShared, (context, { list, shared }) => shareList(context, list, !shared)),
  reversal(listSubscribed, (context, { list }) => switchSubscription(context, list, false)),
  reversal(subscriptionSwitched, (context, { list, subscribed }) =>
    switchSubscription(context, list, !subscribed),
  ),
];
