interface Preset {
  name: string;
  issuer: string;
  scope?: string;
  authorization_endpoint?: string;
  token_endpoint?: string;
  userinfo_endpoint?: string;
  emails_endpoint?: string;
}

type Given = Partial<Preset> & { id: string };

/**
 * What a well-known provider's entry need not say. An entry with both a name and an issuer is
 * complete and gets nothing: its id may be "github" by chance, or from before there were presets.
 *
 * Accounts are joined to a provider by its issuer, so a preset's issuer must never change.
 */
export function presetFor(given: Given): Preset | undefined {
  if (given.name !== undefined && given.issuer !== undefined) return undefined;
  switch (given.id) {
    case "github":
      return gitHub(given);
    case "gitlab":
      return { name: "GitLab", issuer: "https://gitlab.com" };
    case "google":
      return { name: "Google", issuer: "https://accounts.google.com" };
    default:
      return undefined;
  }
}

/** The endpoints follow the issuer, so that an Enterprise Server's secret never goes to github.com. */
function gitHub({ issuer = "https://github.com/login/oauth", userinfo_endpoint }: Given): Preset {
  const { origin } = new URL(issuer);
  const api = origin === "https://github.com" ? "https://api.github.com" : `${origin}/api/v3`;
  const user = userinfo_endpoint ?? `${api}/user`;
  return {
    name: "GitHub",
    issuer,
    scope: "user:email",
    authorization_endpoint: `${origin}/login/oauth/authorize`,
    token_endpoint: `${origin}/login/oauth/access_token`,
    userinfo_endpoint: user,
    emails_endpoint: `${user}/emails`,
  };
}
