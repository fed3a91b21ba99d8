import type { SourceFields } from "../source-fields.ts";
import { takeStatus } from "./status.ts";

/** The names that each field goes by, best first, in lower case and without punctuation. */
const NAMES = {
  key: "id commentid noteid uid uuid commenthex objectid key",
  parent:
    "replyto replytoid replyingtouid replyingtoid inreplyto inreplytoid parentid parentcommentid " +
    "commentparent replyingto replythread replyid parenthex parentuid parentuuid parentkey " +
    "parentcomment parent pid rid",
  page:
    "page pagekey pageurl pagepath pageuri posturl postlink threadurl threadlink articleurl " +
    "permalink path uri slug postslug url link section sect thread post article " +
    "pageid postid commentpostid threadid",
  date:
    "postedat commentdategmt dategmt dateutc createdat created date datetime timestamp posted " +
    "commentdate datecreated dateposted createddate createdon postedon insertedat " +
    "creationdate publishedat time",
  time: "time",
  author:
    "author authorname commentauthor name displayname authordisplayname nickname nick " +
    "commenter commentername fullname username user authorusername",
  email: "email authoremail commentauthoremail emailaddress useremail mail",
  ip: "ip ipaddress authorip commentauthorip userip remoteaddr address",
  text: "text comment message body content commenttext commentcontent commentbody note markdown",
  html: "html bodyhtml contenthtml commenthtml",
  markup: "markup format",
  pinned: "pinned ispinned sticky issticky",
  type: "type commenttype",
  up: "up upvotes votesup likes likecount",
  down: "down downvotes votesdown dislikes dislikecount",
  score: "score votes points",
};

/** An entry may have many fields that tell its status, so status.ts finds those. */
export type Field = keyof typeof NAMES | "status" | "deleted" | "spam";
export type Fields = Partial<Record<Field, string>>;

const KNOWN_TYPE = /^\s*(comment|reply|pingback|trackback)?\s*$/i;

const MEANINGS = new Map<string, { field: Field; rank: number }[]>();
for (const [field, names] of Object.entries(NAMES)) {
  for (const [rank, name] of names.split(" ").entries())
    MEANINGS.set(name, [...(MEANINGS.get(name) ?? []), { field: field as Field, rank }]);
}

/** Which of these plain names holds each field. */
export function findFields(names: readonly string[]): Map<Field, number> {
  const found = new Map<Field, number>();
  const ranks = new Map<Field, number>();
  for (const [position, name] of names.entries()) {
    for (const { field, rank } of MEANINGS.get(name) ?? []) {
      if (rank >= (ranks.get(field) ?? Number.POSITIVE_INFINITY)) continue;
      ranks.set(field, rank);
      found.set(field, position);
    }
  }
  if (found.get("time") === found.get("date")) found.delete("time");
  return found;
}

/** Takes each field by the best of `names` that it goes by. The others are left over. */
export function takeFields(source: SourceFields, names = source.filledNames()): Fields {
  const fields: Fields = {};
  const positions = findFields(names);
  for (const [field, position] of positions) {
    const name = names[position] ?? "";
    // Any other type is left over, since it may be that of spam or of a private message.
    if (field !== "type" || KNOWN_TYPE.test(source.peek(name) ?? ""))
      fields[field] = source.take(name) ?? "";
  }
  const status = takeStatus(source, names[positions.get("date") ?? -1]);
  return status ? { ...fields, status } : fields;
}

export function pickFields(positions: Map<Field, number>, values: readonly string[]): Fields {
  const fields: Fields = {};
  for (const [field, position] of positions) fields[field] = values[position] ?? "";
  return fields;
}

/** The date, with the time of day if that has a field of its own. */
export function dateOf({ date = "", time = "" }: Fields): string {
  const isApart = /^\s*\d{1,2}:\d\d/.test(time) && date.trim() !== "" && !date.includes(":");
  return isApart ? `${date} ${time}` : date;
}
