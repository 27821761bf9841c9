/** A file's text, as Vite and the build both load it. */
declare module "*?raw" {
  const text: string;
  export default text;
}
