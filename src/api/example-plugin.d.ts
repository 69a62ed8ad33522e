/** A plug-in is checked as it is loaded, whatever its type. */
declare module '*/ocaml.mjs' {
  const definition: { readonly name: string };
  export default definition;
}
