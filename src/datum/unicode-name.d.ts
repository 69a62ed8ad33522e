declare module 'unicode-name' {
  export function unicodeBaseName(code: number): string | undefined;
}
