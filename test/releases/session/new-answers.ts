/**
 * The steps whose recorded answer no longer holds, on purpose. Only a page that is for people, and
 * that no program could have relied on, belongs here.
 */
const NEW_ANSWERS = {
  // It led to /groups, which is still there. Now it is the site's front page.
  "request GET /": { status: 200, shows: [] },
};

export const expectedAnswer = (name, recorded) => NEW_ANSWERS[name] ?? recorded;
