/** What every plugin takes. */
export interface PluginOptions {
  /** The master's URL. */
  master: string;
  /** Where readers load the script and the notes from. By default, from the master. */
  bundle?: string;
  /** The master's key. With it, each build pulls the notes and writes them into the HTML. */
  key?: string;
  /** The git URL that the build pulls from. By default, the master's. */
  source?: string;
  /** Whether the site's own search finds the notes. It needs `key`. */
  search?: boolean;
  /** The version of the docs that this build is of, where the tool does not know it. */
  version?: string;
}
