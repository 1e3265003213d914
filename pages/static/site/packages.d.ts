// The export supplies these, from its pinned packages.
declare module "katex";
declare module "pyodide";
declare module "pyodide-module";
