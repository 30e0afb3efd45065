import js from "@eslint/js";

export default [
  { ignores: ["target"] },
  js.configs.recommended,
  // The type check knows the browser's names.
  { rules: { "no-undef": "off", eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["src/remote/page/*.js"],
    rules: {
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "A set's names must stay text.",
        })),
      ],
    },
  },
];
