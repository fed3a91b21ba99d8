/** The names that each field goes by, best first, in lower case and without punctuation. */
const NAMES = {
  key: "id commentid noteid uid uuid key",
  parent:
    "replyto replytoid replyingtouid replyingtoid inreplyto inreplytoid parentid parentcommentid " +
    "commentparent replyingto replythread replyid parent pid",
  page:
    "page pagekey pageurl pagepath pageuri posturl postlink threadurl threadlink articleurl " +
    "permalink path uri slug postslug url link section sect thread post article " +
    "pageid postid commentpostid threadid",
  date:
    "postedat commentdategmt dategmt dateutc createdat created date datetime timestamp posted " +
    "commentdate datecreated dateposted createddate createdon postedon insertedat publishedat time",
  time: "time",
  author:
    "author authorname commentauthor name displayname authordisplayname nickname nick " +
    "commenter commentername fullname username user authorusername",
  email: "email authoremail commentauthoremail emailaddress useremail mail",
  ip: "ip ipaddress authorip commentauthorip userip remoteaddr address",
  text: "text comment message body content commenttext commentcontent commentbody note markdown",
  html: "html bodyhtml contenthtml commenthtml",
  markup: "markup format",
  status: "status state commentstatus commentapproved approved isapproved",
  deleted: "deleted isdeleted removed isremoved",
  spam: "spam isspam",
  type: "type commenttype",
  up: "up upvotes votesup likes likecount",
  down: "down downvotes votesdown dislikes dislikecount",
  score: "score votes points",
};

export type Field = keyof typeof NAMES;
export type Fields = Partial<Record<Field, string>>;

const CANDIDATES = Object.entries(NAMES).map(([field, names]) => ({
  field: field as Field,
  names: names.split(" "),
}));

/** `Posted at`, `posted_at`, `postedAt` and `Posted at (UTC)` are one name. */
export function plainName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\([^()]*\)|[^\p{L}\d]/gu, "");
}

/** Which of these plain names holds each field. */
export function findFields(names: readonly string[]): Map<Field, number> {
  const found = new Map<Field, number>();
  for (const { field, names: known } of CANDIDATES) {
    const best = known.find((name) => names.includes(name));
    if (best !== undefined) found.set(field, names.indexOf(best));
  }
  if (found.get("time") === found.get("date")) found.delete("time");
  return found;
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
