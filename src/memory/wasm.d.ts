/** A file of loops, compiled to WebAssembly by tools/wasm.mjs. */
declare module '*?wasm' {
  const binary: Uint8Array;
  export default binary;
}
