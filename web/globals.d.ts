/** The student's JavaScript, which stands before the script of its Worker. */
declare var program: (process: object, console: object, require: (name: string) => never, checkTime: () => void) => void;

/** The bundler gives such a file as its text. */
declare module "*.py" {
  const text: string;
  export default text;
}

declare module "pyodide/pyodide.asm.mjs" {
  const create: NonNullable<import("pyodide").PyodideConfig["createPyodideModule"]>;
  export default create;
}
