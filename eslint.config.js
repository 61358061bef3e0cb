import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

// The three foundations import no other layer. Each later layer imports only those before it.
const foundations = ["formula", "linalg", "mesh"];
const layers = [
  ...foundations,
  "geometry",
  "fem",
  "methods",
  "problems",
  "study",
  "library",
  "io",
  "cli",
];
const platformLayers = ["io", "cli"];

function layerRules(layer, index) {
  const forbidden = foundations.includes(layer)
    ? layers.filter((other) => other !== layer)
    : layers.slice(index + 1);
  const portable = !platformLayers.includes(layer);
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...forbidden.map((name) => `${name}/`), "(index|node)\\.js$"].join("|")})`,
      message: `${layer}/ may import only the layers below it: see docs/architecture.md.`,
    },
  ];
  if (portable) {
    patterns.push({
      regex: `^(node:.*|${builtinModules.join("|")})$`,
      message: `${layer}/ must run in a browser: hand files and threads in from io/ or cli/.`,
    });
  }
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      ...(portable && {
        "no-console": "error",
        "no-restricted-globals": ["error", "process", "Buffer", "require"],
        // A dynamic import would slip past the rule above.
        "no-restricted-syntax": ["error", "ImportExpression"],
      }),
    },
  };
}

export default defineConfig(
  { ignores: ["dist", "results", "**/*.generated.ts"] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/consistent-type-imports": "error",
    },
  },
  // AssemblyScript has no `import type`.
  {
    files: ["src/linalg/wasm/**"],
    rules: { "@typescript-eslint/consistent-type-imports": "off" },
  },
  layers.map(layerRules),
);
