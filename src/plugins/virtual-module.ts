interface VirtualModule {
  name: string;
  resolveId(id: string): string | undefined;
  load(id: string): string | undefined;
}

/** A Vite plugin by which a component imports what is known only once the site's config is read. */
export function virtualModule(name: string, code: string): VirtualModule {
  // The zero tells other plugins that there is no such file.
  const resolved = `\0${name}`;
  return {
    name,
    resolveId: (id) => (id === name ? resolved : undefined),
    load: (id) => (id === resolved ? code : undefined),
  };
}
