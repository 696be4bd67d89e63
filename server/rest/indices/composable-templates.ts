import { randomUUID } from 'node:crypto';
import { KalendsError } from '../../common/errors.ts';
import { isGlob } from '../../common/glob.ts';
import {
  deleteComponentTemplates,
  listComponentTemplates,
  putComponentTemplate,
} from '../../engine/catalog/component-templates.ts';
import { givenSettings } from '../../engine/catalog/index-settings.ts';
import { type IndexPreview, previewIndex, previewTemplate } from '../../engine/catalog/preview-index.ts';
import { type ComponentRequest, notFound } from '../../engine/catalog/template-checks.ts';
import type { ComponentTemplate, Template } from '../../engine/catalog/catalog.ts';
import {
  deleteTemplates,
  listTemplates,
  putTemplate,
  type TemplateRequest,
} from '../../engine/catalog/templates.ts';
import { jsonEquals } from '../../json/value.ts';
import { renderMapping } from '../../mapping/render.ts';
import { RestError } from '../errors.ts';
import { Members } from '../members.ts';
import type { Params } from '../params.ts';
import { ACKNOWLEDGED, type Reply, type RestRequest, type Route } from '../route.ts';
import { readStrings } from '../source-params.ts';
import { readAliases, renderAliases } from './alias-json.ts';
import { CATALOG_CHANGE_PARAMS, CATALOG_READ_PARAMS } from './common.ts';
import { renderSettings } from './settings-json.ts';
import { INT_RANGE } from './templates.ts';
import { readTypedMappings } from './typed-mappings.ts';

const COMPONENT_KEYS = ['template', 'version', '_meta'];
const TEMPLATE_KEYS = [
  ...COMPONENT_KEYS,
  ...['index_patterns', 'priority', 'composed_of', 'ignore_missing_component_templates'],
  ...['allow_auto_create', 'data_stream'],
];
/** `cause` is only a note for Elasticsearch's log. */
const PUT_PARAMS = [...CATALOG_CHANGE_PARAMS, 'create', 'cause'];
const GET_PARAMS = [...CATALOG_READ_PARAMS, 'flat_settings'];

export const composableTemplateRoutes: readonly Route[] = [
  {
    methods: ['PUT', 'POST'],
    paths: ['/_index_template/{name}'],
    params: PUT_PARAMS,
    takesBody: true,
    async handle(request) {
      await putTemplate(request.context, readTemplate(request.params.required('name'), request));
      return ACKNOWLEDGED;
    },
  },
  {
    methods: ['GET', 'HEAD'],
    paths: ['/_index_template', '/_index_template/{name}'],
    params: GET_PARAMS,
    async handle({ context, params }) {
      const found = await listTemplates(context, namesIn(params), 'composable');
      return listing('index_template', found, params, renderTemplate);
    },
  },
  {
    methods: ['DELETE'],
    paths: ['/_index_template/{name}'],
    params: CATALOG_CHANGE_PARAMS,
    async handle({ context, params }) {
      await deleteTemplates(context, params.required('name').split(','), 'composable');
      return ACKNOWLEDGED;
    },
  },
  {
    methods: ['POST'],
    paths: ['/_index_template/_simulate_index/{name}'],
    params: [...PUT_PARAMS, 'flat_settings'],
    takesBody: true,
    async handle(request) {
      const { context, params, body } = request;
      const draft = body.isEmpty ? undefined : readTemplate(draftName(), request);
      const preview = await previewIndex(context, params.required('name'), draft);
      return { body: preview.templates.length === 0 ? {} : renderPreview(preview, params) };
    },
  },
  {
    methods: ['POST'],
    paths: ['/_index_template/_simulate', '/_index_template/_simulate/{name}'],
    params: [...PUT_PARAMS, 'flat_settings'],
    takesBody: true,
    async handle(request) {
      const { context, params, body } = request;
      const name = params.string('name');
      const wanted = body.isEmpty && name !== undefined ? name : readTemplate(name ?? draftName(), request);
      return { body: renderPreview(await previewTemplate(context, wanted), params) };
    },
  },
  {
    methods: ['PUT', 'POST'],
    paths: ['/_component_template/{name}'],
    params: PUT_PARAMS,
    takesBody: true,
    async handle({ context, params, body }) {
      const component = new Members(body.reader(), COMPONENT_KEYS);
      component.required('template');
      await putComponentTemplate(context, readComponent(params.required('name'), component, params));
      return ACKNOWLEDGED;
    },
  },
  {
    methods: ['GET', 'HEAD'],
    paths: ['/_component_template', '/_component_template/{name}'],
    params: GET_PARAMS,
    async handle({ context, params }) {
      const found = await listComponentTemplates(context, namesIn(params));
      return listing('component_template', found, params, renderComponent);
    },
  },
  {
    methods: ['DELETE'],
    paths: ['/_component_template/{name}'],
    params: CATALOG_CHANGE_PARAMS,
    async handle({ context, params }) {
      await deleteComponentTemplates(context, params.required('name').split(','));
      return ACKNOWLEDGED;
    },
  },
];

const namesIn = (params: Params): string[] => params.list('name') ?? ['*'];

/** A name that replaces no stored template. */
const draftName = (): string => `simulated-${randomUUID()}`;

function readComponent(name: string, members: Members, params: Params): ComponentRequest {
  const parts = members.read(
    'template',
    (reader) => new Members(reader, ['settings', 'mappings', 'aliases']),
  );
  return {
    name,
    version: members.get('version')?.integer(...INT_RANGE),
    meta: members.get('_meta')?.value,
    mappings: readTypedMappings(parts?.get('mappings'), params).mappings,
    settings: parts?.get('settings')?.value,
    aliases: parts?.read('aliases', readAliases),
    createOnly: params.boolean('create'),
  };
}

function readTemplate(name: string, { body, params }: RestRequest): TemplateRequest {
  const template = new Members(body.reader(), TEMPLATE_KEYS);
  if (template.get('data_stream')) {
    throw new KalendsError('INVALID_ARGUMENT', 'Data streams are not supported.', {
      field: 'data_stream',
      hint: 'Leave out "data_stream" to get an ordinary index. Its setting "retention" removes old documents.',
    });
  }
  return {
    ...readComponent(name, template, params),
    kind: 'composable',
    patterns: readStrings(template.required('index_patterns')),
    priority: template.get('priority')?.integer(...INT_RANGE),
    composedOf: template.read('composed_of', readStrings),
    optionalComponents: template.read('ignore_missing_component_templates', readStrings),
    allowAutoCreate: template.get('allow_auto_create')?.boolean(),
  };
}

/** As in Elasticsearch, a missing name is an error, and a wildcard that matches nothing is an empty 404. */
function listing<Item extends ComponentTemplate>(
  key: 'index_template' | 'component_template',
  items: readonly Item[],
  params: Params,
  render: (item: Item, params: Params) => object,
): Reply {
  const name = params.string('name');
  const isMissing = items.length === 0 && name !== undefined;
  if (isMissing && !isGlob(name)) {
    const error = notFound(key === 'index_template' ? 'Template' : 'Component', name, []);
    throw new RestError(error, { type: 'resource_not_found_exception' });
  }
  return {
    status: isMissing ? 404 : 200,
    body: { [`${key}s`]: items.map((item) => ({ name: item.name, [key]: render(item, params) })) },
  };
}

function renderComponent(component: ComponentTemplate, params: Params): object {
  const { settings, mappings, aliases, version, meta } = component;
  return {
    template: {
      settings: jsonEquals(settings, {}) ? undefined : renderSettings({ index: settings }, params),
      mappings: jsonEquals(mappings, {}) ? undefined : mappings,
      aliases: aliases.length === 0 ? undefined : renderAliases(aliases),
    },
    version,
    _meta: meta,
  };
}

function renderTemplate(template: Template, params: Params): object {
  const { patterns, composition, settings, mappings, aliases } = template;
  const isBare = jsonEquals(settings, {}) && jsonEquals(mappings, {}) && aliases.length === 0;
  return {
    index_patterns: patterns,
    ...renderComponent(template, params),
    ...(isBare && { template: undefined }),
    composed_of: composition?.composedOf,
    priority: composition?.priority,
    ignore_missing_component_templates: composition?.optionalComponents,
    allow_auto_create: composition?.allowAutoCreate,
  };
}

const renderPreview = ({ index, overlapping }: IndexPreview, params: Params): object => ({
  template: {
    settings: renderSettings({ index: givenSettings(index.settings) }, params),
    mappings: renderMapping(index.mapping),
    aliases: renderAliases(index.aliases),
  },
  overlapping: overlapping.map(({ name, patterns }) => ({ name, index_patterns: patterns })),
});
