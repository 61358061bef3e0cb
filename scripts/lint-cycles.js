// An ESLint rule against import cycles. Imports of types count too, which the usual plugins skip.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const imports = new Map();

const fileOf = (importer, name) => resolve(dirname(importer), name).replace(/\.js$/, ".ts");

function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, "utf8") : "");
    const names = importedFiles
      .map(({ fileName }) => fileName)
      .filter((name) => name.startsWith("."));
    imports.set(
      file,
      names.map((name) => fileOf(file, name)),
    );
  }
  return imports.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, before] of chains) {
    if (file === to) return before;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...before, next]);
  }
  return undefined;
}

export const noCycles = {
  meta: { type: "problem", schema: [] },
  create(context) {
    function check({ source }) {
      if (!source?.value?.startsWith(".")) return;
      const files = chain(fileOf(context.filename, source.value), context.filename);
      if (!files) return;
      const names = files.map((file) => relative(context.cwd, file));
      context.report({
        node: source,
        message: `This import closes a cycle: ${names.join(" → ")}.`,
      });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
