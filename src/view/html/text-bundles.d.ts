/** A browser script or a style sheet, bundled into a string by tools/built-imports.mjs. */
declare module '*?text' {
  const source: string;
  export default source;
}
