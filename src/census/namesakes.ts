export interface Named {
  readonly name: string;
  readonly package?: string;
}

/** Writes a type's name, with its package where another package has a type of that name among these. */
export function qualifierAmong(types: readonly Named[]): (type: Named) => string {
  const byName = new Map<string, Named[]>();
  for (const type of types) {
    const namesakes = byName.get(type.name) ?? [];
    namesakes.push(type);
    byName.set(type.name, namesakes);
  }
  // A package is read only where it is needed, since finding the first takes long.
  return (type) => {
    const namesakes = byName.get(type.name) ?? [];
    const isAmbiguous = namesakes.length > 1 && namesakes.some((other) => other.package !== type.package);
    return isAmbiguous && type.package !== undefined ? `${type.package}::${type.name}` : type.name;
  };
}
