// The operations, as the daemon describes them.
import type { Operation } from "splined-client";
import { valueAt } from "./json/values.js";

export interface Entry {
  operation: Operation;
  summary: string;
  example: unknown;
  required: string[];
  fields: string[];
}

interface Description {
  paths: Record<string, { post?: { operationId: Operation; summary: string; requestBody: object } }>;
}

interface Content {
  schema: { $ref: string };
  examples: Record<string, { value: unknown }>;
}

export async function fetchCatalog(): Promise<Entry[]> {
  const description = (await (await fetch("openapi.json")).json()) as Description;
  return Object.values(description.paths).flatMap(({ post }) => {
    if (!post) return [];
    const { schema, examples } = valueAt(post.requestBody, ["content", "application/json"]) as Content;
    const request = valueAt(description, schema.$ref.split("/").slice(1)) as {
      required?: string[];
      properties: object;
    };
    return {
      operation: post.operationId,
      summary: post.summary,
      example: Object.values(examples)[0]?.value,
      required: request.required ?? [],
      fields: Object.keys(request.properties),
    };
  });
}
