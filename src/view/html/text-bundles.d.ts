/** A browser script or a style sheet, bundled into a string by tools/text-bundles.mjs. */
declare module '*?text' {
  const source: string;
  export default source;
}
