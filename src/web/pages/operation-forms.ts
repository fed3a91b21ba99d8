import { z } from "zod";
import { OPERATIONS } from "../../operations/all.ts";
import {
  fromText,
  type Operation,
  plainField,
  type Texts,
  textsSchema,
} from "../../operations/operation.ts";
import { Refusal } from "../../refusal.ts";
import { sha256 } from "../../system/digest.ts";
import type { App, Services } from "../app.ts";
import { refusalFor, statusOf, withStatus } from "../errors.ts";
import { withQuery } from "../query.ts";
import { Visit } from "../visit.ts";

/** Takes every form of the master's own pages: `operation` names it, and `next` is the page to return to. */
export function operationForms(app: App, services: Services): void {
  app.post("/do", {
    schema: { body: textsSchema, querystring: textsSchema },
    handler: async (request, reply) => {
      const visit = new Visit(services, request, reply);
      const { csrf: _, preview, show, shown, ...fields } = { ...request.query, ...request.body };
      const operation = OPERATIONS.find(
        ({ name, writes, isLocal }) => writes && !isLocal && name === fields.operation,
      );
      const next = String(fields.next).match(/^\/(?![/\\])\S*$/)?.[0] ?? "/";
      visit.requireOwnForm();
      if (!operation) throw new Refusal("not_found", "There is no such operation.");
      // Readers have their own forms, which know of the human check and of the way back.
      if (visit.caller.account === null) throw new Refusal("sign_in_needed", "Sign in first.");

      const asked = sha256(JSON.stringify({ ...fromText(operation, fields), yes: undefined }));
      // What needs a yes is done only as it was previewed, so a changed form is previewed again.
      const isUnseen = operation.needsYes && shown !== undefined && shown !== asked;
      const outcome = await operation
        .perform(services.master, visit.caller, fromText(operation, fields), {
          preview: Boolean(preview || isUnseen),
        })
        .catch((error) => refusalFor(error, services.master.warn));
      const view = {
        operation: operation.name,
        summary: operation.summary,
        next,
        show: show ?? null,
        shown: outcome instanceof Refusal ? "" : asked,
      };

      if (outcome instanceof Refusal) {
        withStatus(reply, outcome);
        // What cannot be mended by typing needs no form.
        // After a conflict it is sent on top of the other text, which is shown beside it.
        const { baseVersion, currentText } = outcome.details ?? {};
        const sent =
          baseVersion === undefined ? fields : { ...fields, baseVersion: String(baseVersion) };
        const isFinal =
          statusOf(outcome) === 403 || (outcome.code === "conflict" && "seen" in operation.fields);
        const inputs = isFinal ? [] : inputsOf(operation, sent, { isAccepted: false });
        return visit.show("outcome", {
          ...view,
          title: visit.t("refused"),
          problem: outcome.message,
          text: currentText,
          inputs,
        });
      }
      const { text, isPreview, hasConsequences, result } = outcome;
      if (isPreview) {
        const inputs = inputsOf(operation, fields, { isAccepted: true });
        return visit.show("outcome", {
          ...view,
          title: visit.t("outcome.preview"),
          text,
          inputs,
          isPreview,
          lead: visit.t("wouldSay"),
        });
      }
      if (show || hasConsequences) {
        const lead = show === "token" ? visit.t("tokenShown") : null;
        const link = "case" in result ? result.case : null;
        const title = visit.t("outcome.done");
        return visit.show("outcome", { ...view, title, text, lead, link, action: result.action });
      }
      return visit.goTo(
        next.startsWith("/admin") ? withQuery(next, { did: result.action ?? 0 }) : next,
      );
    },
  });
}

/** The form comes back with what was typed, to be mended or to be sent for real. */
function inputsOf(
  { fields, args = [] }: Operation,
  sent: Texts,
  { isAccepted }: { isAccepted: boolean },
): object[] {
  return Object.entries(fields).flatMap(([name, field]) => {
    if (sent[name] === undefined || name === "yes") return [];
    const value = [sent[name]].flat().join("\n");
    const plain = plainField(field);
    const isLong = plain instanceof z.ZodArray || value.includes("\n") || value.length > 60;
    const choices = choicesOf(plain)?.map((choice) => ({ choice, isChosen: choice === value }));
    // The number of the note or action is what the form is about, and nothing to choose.
    const isSubject = isAccepted && args[0] === name && plain instanceof z.ZodNumber;
    return [
      {
        name,
        isHidden: isSubject || name === "seen" || name === "baseVersion",
        label: field.description ?? name,
        value,
        isLong,
        choices: choices ?? null,
      },
    ];
  });
}

function choicesOf(field: z.core.$ZodType): string[] | undefined {
  if (field instanceof z.ZodBoolean) return ["", "true", "false"];
  return field instanceof z.ZodEnum ? ["", ...field.options.map(String)] : undefined;
}
