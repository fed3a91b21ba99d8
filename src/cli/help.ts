import type { Command, Option } from "commander";

const OTHERS = "Other commands:";

/** The commands and their families, by who uses them. Each list has the everyday ones first. */
const GROUPS: Record<string, string[]> = {
  "Set up and run a site:": [
    "init",
    "serve",
    "status",
    "settings",
    "user",
    "invitation",
    "import",
    "export",
  ],
  "Put the notes on a site or a mirror:": ["pull", "inject"],
  "Moderate:": [
    "queue",
    "note",
    "search",
    "flags",
    "log",
    "undo",
    "dashboard",
    "hammer",
    "case",
    "votes",
    "prune",
    "policy",
    "spam",
  ],
  "Improve the docs:": ["inbox", "scan", "page", "feedback"],
  "Look after the server:": [
    "doctor",
    "mirrors",
    "backup",
    "restore",
    "publish",
    "mail",
    "webhook",
    "verify",
    "rebuild",
    "key",
  ],
  "Groups and points, for large communities:": [
    "group",
    "link",
    "following",
    "points",
    "award",
    "withdraw",
    "reason",
    "meta",
    "ceremony",
  ],
};

const EXAMPLES = `
Examples:
  mirrornotes init --site https://docs.example.org/
  mirrornotes serve
  mirrornotes user link admin
  mirrornotes import comments.xml --dry-run
  mirrornotes settings set review_anonymous true
  mirrornotes note approve 12
  mirrornotes pull https://notes.example.org/bundle.git site/notes

Add --help to any command to see what it takes.`;

/** Call it once all commands are there. One that no group lists comes last. */
export function groupHelp(program: Command): void {
  const order = Object.values(GROUPS).flat();
  const rankOf = (item: Command | Option): number =>
    order.includes(item.name()) ? order.indexOf(item.name()) : order.length;
  for (const command of program.commands) {
    const group = Object.entries(GROUPS).find(([, names]) => names.includes(command.name()));
    command.helpGroup(group?.[0] ?? OTHERS);
  }
  program.commandsGroup(OTHERS).helpCommand(true).addHelpText("after", EXAMPLES);
  program.configureHelp({
    ...program.configureHelp(),
    subcommandTerm: (command) => command.name(),
    // Commander would keep the order in which the commands were defined.
    groupItems(_all, visible, groupOf) {
      const ranked = visible.toSorted((a, b) => rankOf(a) - rankOf(b));
      const groups = new Map<string, typeof visible>();
      for (const item of ranked)
        groups.set(groupOf(item), [...(groups.get(groupOf(item)) ?? []), item]);
      return groups;
    },
  });
}
