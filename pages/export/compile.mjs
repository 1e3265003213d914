// Run by Node: compiles a zip of Python files with the interpreter that the browser will use.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [folder, source, target] = process.argv.slice(2);
const PROGRAM = `
import marshal, sys, warnings, zipfile
from importlib.util import MAGIC_NUMBER

warnings.simplefilter("ignore")
unchecked = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)
with zipfile.ZipFile("/source.zip") as source, zipfile.ZipFile("/target.zip", "w") as target:
    for entry in source.infolist():
        code = compile(source.read(entry), "/" + entry.filename, "exec", 0, True, int(entry.comment))
        target.writestr(entry.filename, unchecked + marshal.dumps(code))
`;

import(pathToFileURL(`${folder}/pyodide.mjs`).href).then(async ({ loadPyodide }) => {
  const python = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
  python.FS.writeFile("/source.zip", readFileSync(source));
  python.runPython(PROGRAM);
  writeFileSync(target, python.FS.readFile("/target.zip"));
});
