/** The launcher hands this to the bundle, which runs as a plain script and has no `import()` of its own. */
declare const hostImport: ((specifier: string) => Promise<unknown>) | undefined;

/** Loads a module that is not bundled: a plug-in by its `file:` URL, or a large dependency by its name. */
export function importModule<Module>(specifier: string): Promise<Module> {
  return (
    typeof hostImport === 'function' ? hostImport(specifier) : import(/* @vite-ignore */ specifier)
  ) as Promise<Module>;
}
