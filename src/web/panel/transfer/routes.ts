import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { undoneBy } from "../../../core/undone.ts";
import { requireRole } from "../../../groups/permissions.ts";
import { Refusal } from "../../../refusal.ts";
import { pause } from "../../../system/pause.ts";
import { SECOND } from "../../../system/time.ts";
import type { ImportChoices } from "../../../transfer/import/job.ts";
import { FORMATS } from "../../../transfer/import/record.ts";
import type { App, Services } from "../../app.ts";
import { PanelVisit } from "../panel.ts";
import { sendExport } from "./download.ts";
import { showImport, stageOf } from "./import-page.ts";
import { receiveUpload } from "./receive.ts";
import type { Attempt, Upload } from "./upload.ts";
import { Uploads } from "./uploads.ts";

const START_PAGE = "/admin/transfer";
const IMPORT_PAGE = "/admin/transfer/import";
/** A small file is through in this time, and needs no progress bar. */
const PATIENCE = SECOND;

const stepSchema = z.object({
  upload: z.string(),
  step: z.enum(["check", "import", "discard", "addRewrites", "ignoreFields"]),
  format: z.enum([...FORMATS, ""]).default(""),
  dateOrder: z.enum(["dmy", "mdy", ""]).default(""),
  rewrite: z.string().default(""),
  ignoreField: z.string().default(""),
});

const linesOf = (text: string): string[] =>
  text.split(/[\r\n]+/).filter((line) => line.trim() !== "");

/** The choices for the next check: those of the form, or the last ones with what their report offered. */
function choicesOf(form: z.infer<typeof stepSchema>, last: ImportChoices): ImportChoices {
  const [rewrite, ignoreField] = [linesOf(form.rewrite), linesOf(form.ignoreField)];
  const both = (earlier: string[] = [], added: string[]) => [...new Set([...earlier, ...added])];
  if (form.step === "addRewrites") return { ...last, rewrite: both(last.rewrite, rewrite) };
  if (form.step === "ignoreFields")
    return { ...last, ignoreField: both(last.ignoreField, ignoreField) };
  const { format, dateOrder } = form;
  return { format: format || undefined, dateOrder: dateOrder || undefined, rewrite, ignoreField };
}

export function transferRoutes(app: App, services: Services): void {
  const { master } = services;
  const uploads = new Uploads();
  app.addHook("onClose", () => uploads.discardAll());
  // The route reads the body itself, once it knows who sends it.
  app.addContentTypeParser("multipart/form-data", (_request, _body, done) => done(null));

  function ownersVisit(request: FastifyRequest, reply: FastifyReply): PanelVisit {
    const visit = new PanelVisit(services, request, reply, "moderator");
    requireRole(visit.reading, "owner", "import and export notes");
    return visit;
  }

  function showStart(visit: PanelVisit, problem: string | null = null): Promise<FastifyReply> {
    const upload = uploads.of(visit.caller.account);
    const isOpen = upload?.attempt && stageOf(upload.attempt) !== "done";
    return visit.page("transfer", {
      title: visit.say("tab.transfer"),
      here: START_PAGE,
      openFile: isOpen ? upload.name : null,
      problem,
    });
  }

  async function start(
    visit: PanelVisit,
    upload: Upload,
    attempt: Pick<Attempt, "isDryRun" | "choices">,
  ): Promise<FastifyReply> {
    await Promise.race([upload.start(master, visit.caller, attempt), pause(PATIENCE)]);
    return visit.goTo(IMPORT_PAGE);
  }

  app.get(START_PAGE, (request, reply) => showStart(ownersVisit(request, reply)));

  app.post(START_PAGE, async (request, reply) => {
    const visit = ownersVisit(request, reply);
    const { account } = visit.caller;
    try {
      const upload = await receiveUpload(visit, request);
      const earlier = uploads.of(account)?.attempt;
      if (earlier && stageOf(earlier) === "importing") {
        await upload.discard();
        throw new Refusal("conflict", visit.say("transfer.busy"));
      }
      await uploads.keep(account, upload);
      return await start(visit, upload, { isDryRun: true, choices: {} });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      visit.refuse(error);
      return showStart(visit, error.message);
    }
  });

  app.get(IMPORT_PAGE, (request, reply) => {
    const visit = ownersVisit(request, reply);
    const upload = uploads.of(visit.caller.account);
    const action = upload?.attempt?.action;
    const isUndone = action && undoneBy(master.ledger.db, action) !== null;
    if (!upload?.attempt || isUndone) return visit.goTo(START_PAGE);
    return showImport(visit, upload, upload.attempt);
  });

  app.post(IMPORT_PAGE, {
    schema: { body: stepSchema },
    handler: async (request, reply) => {
      const visit = ownersVisit(request, reply);
      visit.requireOwnForm();
      const { upload: id, step } = request.body;
      const upload = uploads.of(visit.caller.account);
      if (upload?.id !== id || !upload.attempt)
        return showStart(visit, visit.refuse(new Refusal("not_found", visit.say("transfer.gone"))));
      const { attempt } = upload;
      // A button that is pressed twice does nothing more.
      if (!attempt.isDryRun) return visit.goTo(IMPORT_PAGE);
      if (step === "discard") {
        await uploads.discard(visit.caller.account);
        return visit.goTo(START_PAGE);
      }
      if (step === "import" && stageOf(attempt) === "checked")
        return start(visit, upload, { isDryRun: false, choices: attempt.choices });
      if (step === "import" || upload.isBusy) return visit.goTo(IMPORT_PAGE);
      const choices = choicesOf(request.body, attempt.choices);
      return start(visit, upload, { isDryRun: true, choices });
    },
  });

  app.post("/admin/transfer/export", {
    schema: {
      body: z.object({
        content: z.enum(["jsonl", "feedback", "csv"]).default("jsonl"),
        personal: z.stringbool().default(false),
      }),
    },
    handler: (request, reply) => {
      const visit = ownersVisit(request, reply);
      visit.requireOwnForm();
      const { content, personal } = request.body;
      const format = content === "csv" ? "csv" : "jsonl";
      return sendExport(visit, { format, personal, feedback: content === "feedback" });
    },
  });
}
