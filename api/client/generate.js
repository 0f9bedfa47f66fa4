// Writes src/openapi.ts, the types of ../openapi.json.
import { writeFile } from "node:fs/promises";
import openapiTS, { astToString } from "openapi-typescript";
import ts from "typescript";

// These come from arrays.ts: they are recursive, and Numbers takes typed arrays too.
const OWN_TYPES = ["Nested", "Numbers"];

const nodes = await openapiTS(new URL("../openapi.json", import.meta.url), {
  defaultNonNullable: false,
  emptyObjectsUnknown: true,
  postTransform(type, { path }) {
    const name = OWN_TYPES.find((own) => path === `#/components/schemas/${own}`);
    return name ? ts.factory.createTypeReferenceNode(name) : type;
  },
});
const imports = `import type { ${OWN_TYPES.join(", ")} } from "./arrays.js";\n`;
await writeFile(new URL("src/openapi.ts", import.meta.url), imports + astToString(nodes));
