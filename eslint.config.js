import js from "@eslint/js";
import globals from "globals";

// Written before these checks, and left as they are. Add no file to this list.
const UNCHECKED = [
  "agent/titulka/batch/assets/report.js",
  "agent/titulka/web/static/app.js",
  "agent/titulka/web/static/parts/asking.js",
  "agent/titulka/web/static/parts/authority.js",
  "agent/titulka/web/static/parts/dom.js",
  "agent/titulka/web/static/parts/feedback.js",
  "agent/titulka/web/static/parts/language.js",
  "agent/titulka/web/static/parts/marc.js",
  "agent/titulka/web/static/parts/pages.js",
  "agent/titulka/web/static/parts/rule.js",
  "agent/titulka/web/static/parts/server.js",
  "agent/titulka/web/static/parts/sheet.js",
  "agent/titulka/web/static/views/api.js",
  "agent/titulka/web/static/views/authorities.js",
  "agent/titulka/web/static/views/batch-dialogs.js",
  "agent/titulka/web/static/views/batches.js",
  "agent/titulka/web/static/views/chat.js",
  "agent/titulka/web/static/views/intake.js",
  "agent/titulka/web/static/views/keys.js",
  "agent/titulka/web/static/views/periodical.js",
  "agent/titulka/web/static/views/queue.js",
  "agent/titulka/web/static/views/readiness.js",
  "agent/titulka/web/static/views/rules.js",
  "agent/titulka/web/static/views/workbench.js",
  "agent/titulka/web/static/views/works.js",
];

// TypeScript checks only the files that ask for it, which is how it passes over those above.
const askForTypeCheck = {
  meta: { messages: { missing: "Begin the file with the line // @ts-check" } },
  create: (context) => ({
    Program(node) {
      if (!context.sourceCode.text.startsWith("// @ts-check")) context.report({ node, messageId: "missing" });
    },
  }),
};

export default [
  { ignores: [...UNCHECKED, "eslint.config.js", ".venv/", "build/", "dist/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    plugins: { titulka: { rules: { "ts-check": askForTypeCheck } } },
    rules: {
      "titulka/ts-check": "error",
      eqeqeq: ["error", "smart"],
      "no-var": "error",
      "prefer-const": "error",
      // Browser globals that a forgotten import would silently fall back on.
      "no-restricted-globals": ["error", "status", "name", "event", "close", "open", "stop"],
    },
  },
];
