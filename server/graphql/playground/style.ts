/** Added to GraphiQL's own style: the bar of links, and a layout for phones. */
export const STYLE = `
body { display: flex; flex-direction: column; height: 100dvh; margin: 0; }
#root { flex: 1; min-height: 0; }
#root .graphiql-container { height: 100%; }
#root .graphiql-logo { display: none; }

/* Tabs start with a stray offset, which shows on focus. So a pressed tab would jump away, and lose its click. */
#root .graphiql-tab { transform: none !important; }

#links { display: flex; flex: none; align-items: center; gap: 4px; padding: 6px 16px; white-space: nowrap;
  background: #172033; color: #a9b4c8; font: 14px/20px system-ui, sans-serif; }
#links strong { margin-right: 12px; color: white; font-size: 16px; }
#links div { display: flex; flex: 1; align-items: center; gap: 4px; overflow-x: auto; scrollbar-width: thin; }
#links div > span { margin-left: 12px; }
#links a { padding: 6px 10px; border-radius: 6px; color: white; text-decoration: none; }
#links a:hover, #links a[aria-current] { background: #34415c; }

@media (max-width: 700px) {
  #links { flex-wrap: wrap; }
  #links div { flex-basis: 100%; order: 1; }
  #links div + a { margin-left: auto; }
  #links div > span { margin-left: 0; }
  #links span span { display: none; }

  /* The panes lie one under another, with the sidebar's buttons at the foot. */
  #root .graphiql-container { flex-direction: column-reverse; }
  #root :is(.graphiql-main, #graphiql-session) { flex-direction: column; }
  #root :is(.graphiql-main, .graphiql-sessions, #graphiql-session, .graphiql-editors, .graphiql-query-editor,
    .graphiql-editor-tool, .graphiql-response, .result-window) { min-height: 0; overflow: hidden; }
  #root .graphiql-editors { flex: 3 1 0 !important; }
  #root .graphiql-response { flex: 2 1 0 !important; }
  #root .graphiql-horizontal-drag-bar { display: none; }
  #root .graphiql-sidebar { flex: none; flex-direction: row; width: auto; padding: 0 8px; }
  #root .graphiql-sidebar > button { width: 44px; height: 44px; margin: 0 !important; }
  #root .graphiql-sessions { margin: 8px 8px 0; }
  #root .graphiql-session-header { height: auto; }
  #root .graphiql-tabs { flex-wrap: wrap; gap: 4px; }
  #root .graphiql-tab-button { font-size: 13px; }
  #root .graphiql-query-editor { box-sizing: border-box; padding: 8px; column-gap: 4px; }
  #root .graphiql-query-editor .graphiql-editor { min-width: 0; }
  #root .graphiql-toolbar { flex: none; overflow-y: auto; }

  /* The documentation and the history fill the screen while they are open. */
  #root .graphiql-plugin { flex: 1 1 0 !important; }
  #root .graphiql-plugin:not(:empty) ~ .graphiql-sessions { flex: 0 0 0 !important; }
}
`;
