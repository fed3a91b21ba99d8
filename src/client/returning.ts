/** How the `state` of each of our sign-ins starts, which tells its return from any other query. */
export const STATE_PREFIX = "mirrornotes-";
export const RETURNING = `state=${STATE_PREFIX}`;
