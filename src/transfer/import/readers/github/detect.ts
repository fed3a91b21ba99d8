const JSON_START = /^[\s[\],]*\{/;
/** A quote inside a JSON string is escaped, so no comment's text can match these. */
const GITHUB_FIELDS =
  /"(issue_url|reactionGroups|authorAssociation|author_association|upvoteCount|isMinimized)"\s*:|"(discussions?|issues?|comments)"\s*:\s*\{\s*"(nodes|edges|pageInfo|totalCount)"|"login"\s*:\s*"(app\/)?(giscus|utterances)/;
const THREAD_URL =
  /"(html_)?url"\s*:\s*"https:[\\/]+(api\.)?github\.com[^"]*\/(issues|discussions)\\?\/\d/;
const AUTHOR_LOGIN = /"login"\s*:/;
const OF_DISCUSSIONS =
  /"(discussions?|replies|upvoteCount|isAnswer)"\s*:|"(html_)?url"\s*:\s*"[^"]*\/discussions\\?\/\d|"id"\s*:\s*"DC?_|"login"\s*:\s*"(app\/)?giscus/;

function isFromGitHub(start: string): boolean {
  if (!JSON_START.test(start)) return false;
  return GITHUB_FIELDS.test(start) || (THREAD_URL.test(start) && AUTHOR_LOGIN.test(start));
}

/** Whether a file that starts so holds GitHub's discussions. */
export function isGiscus(start: string): boolean {
  return isFromGitHub(start) && OF_DISCUSSIONS.test(start);
}

/** Whether a file that starts so holds GitHub's issues, or their comments. */
export function isUtterances(start: string): boolean {
  return isFromGitHub(start) && !OF_DISCUSSIONS.test(start);
}
