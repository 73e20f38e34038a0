// The project's own rules for `deno lint`.

/** The code that runs for each picture of a stream. */
const PER_PICTURE = /[/\\]lib[/\\](av1|bits|container|dovi|hdr10|hdr10plus|hevc|media|rule|validate)[/\\]/;

/**
 * For a class with `constructor(private x)`, Deno sets every field to undefined first. V8 then no longer keeps a number
 * field as a number, and allocates an object each time that it gets a fraction or a large offset.
 */
const numberFields: Deno.lint.Rule = {
  create(context) {
    if (!PER_PICTURE.test(context.filename) || context.filename.endsWith("_test.ts")) return {};
    const changesNumber = (member: Deno.lint.ClassBody["body"][number]): boolean =>
      member.type === "PropertyDefinition" && !member.readonly &&
      /^[^=]*(: number =|= (-?\d|-?Infinity|NaN|asFloat))/.test(context.sourceCode.getText(member));
    return {
      ClassBody({ body }): void {
        if (!body.some(changesNumber)) return;
        for (const node of body.flatMap((member) => member.type === "MethodDefinition" ? member.value.params : [])) {
          if (node.type !== "TSParameterProperty") continue;
          const message = "A parameter property makes the number fields of this class slow.";
          context.report({ range: node.range, message, hint: "Declare the field, and set it in the constructor." });
        }
      },
    };
  },
};

const plugin: Deno.lint.Plugin = { name: "codeclint", rules: { "number-fields": numberFields } };
export default plugin;
