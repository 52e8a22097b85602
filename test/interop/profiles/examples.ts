/** By operationId, a function that sends the document's example, as a first Execute in Swagger UI does. */
export async function examplesOf(gateway) {
  const { paths } = (await gateway.get('/openapi.json')).body;
  const examples = {};
  for (const [template, operations] of Object.entries(paths)) {
    for (const [verb, { operationId, parameters, requestBody }] of Object.entries(operations)) {
      const fillIn = (_placeholder, name) =>
        encodeURIComponent(parameters.find((parameter) => parameter.name === name).example);
      const body = requestBody?.content?.['application/json']?.example;
      examples[operationId] = () =>
        gateway.send(verb.toUpperCase(), template.replace(/\{(\w+)\}/g, fillIn), body);
    }
  }
  return examples;
}
