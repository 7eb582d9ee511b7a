// The languages, the fields that each needs beside its source, and its examples.

const json = (value) => JSON.stringify(value, null, 2);

const SHOP = `{
  "shop": "Nuts & Bolts",
  "items": [
    { "name": "Hex nut <M6>", "stock": 120 },
    { "name": "Wing nut", "stock": 0 },
    { "name": "Carriage bolt", "stock": 45 }
  ]
}`;

const copperlace = [
  {
    title: "A story",
    source: `# A list is a choice. {name} draws, and | applies a processor.
name = [Ines, Tobias, Ravi, Yun, Odile]
trade = [ferryman, astronomer, beekeeper, engraver]
thing = [ivory comb, tide chart, hourglass, oil lamp]
place = [salt marsh, old harbour, river lock]

ending = [
  { value = "By dawn it was {hero | possessive}.", weight = 3 }
  "{hero} never spoke of it again."
]

found = "{hero} the {trade} found {thing | article} at the {place}."

# A binding keeps one draw for the whole item.
origin = "{% hero:name %}{found} {ending}"
`,
  },
  {
    title: "JSON records",
    source: `first = [Ada, Bruno, Chiara, Dmitri, Esi]
last = [Adeyemi, Berg, Castillo, Endo]
tier = [{ value = free, weight = 7 }, team, enterprise]

# A default is drawn once an item, so the name and the address agree.
context.person = "{first} {last}"

origin {
  name = "{person}"
  email = "{person | slug}@example.com"
  plan = "{tier}"
}
`,
  },
  {
    title: "Recursion",
    depth: 4,
    source: `# Past the recursion depth, a rule that reaches itself gives no text.
digit = [1, 2, 3, 4, 5, 6, 7, 8, 9]
sign = ["+", "-", "*"]
more = [" {sign} {digit}{more}", " {sign} ({digit}{more})"]
origin = "{digit}{more}"
`,
  },
];

const tracery = [
  {
    title: "A tavern",
    source: `{
  "origin": "#[keeper:#name#][beast:#animal#]scene#",
  "scene": "#keeper# keeps the #sign.capitalizeAll#, and once #deed.ed# #beast.a#.",
  "sign": ["#mood# #beast#", "#beast# and #tool#", "three #beast.s#"],
  "name": ["Ansel", "Bryn", "Corvin", "Dagny"],
  "animal": ["badger", "eel", "heron", "otter"],
  "mood": ["drowsy", "idle", "merry"],
  "tool": ["anchor", "kettle", "lantern"],
  "deed": ["bribe", "charm", "rescue"]
}
`,
  },
];

const cottle = [
  {
    title: "A stock report",
    data: SHOP,
    source: `{ucase(shop)} has {len(items)} lines.
{for item in items:
- {item.name}: {if item.stock > 0:{item.stock} left|else:sold out}}
`,
  },
  {
    title: "A function",
    data: json({ upto: 10 }),
    source: `{set factorial(n) to:{if n < 2:{return 1}|else:{return n * factorial(n - 1)}}}
{for n in range(1, upto + 1):{n}! = {factorial(n)}
}`,
    trim: "nothing",
  },
];

const copper = [
  {
    title: "An HTML list",
    data: SHOP,
    source: `<h1><% html(shop) %></h1>
<ul><%
for item in range(items)
  if item.stock == 0 continue end
%>
  <li><% html(item.name) %>: <% html(item.stock) %></li><%
end %>
</ul>
`,
  },
];

const codepurify = [
  {
    title: "An SQL table",
    trim: "block-lines",
    data: `{
  "table": "loan",
  "fields": [
    { "name": "id", "type": "BIGINT", "optional": false },
    { "name": "returned_on", "type": "DATE", "optional": true }
  ]
}`,
    source: `CREATE TABLE {|table|} (
  {|loop field in fields|}
  {|field.name|} {|field.type|}{|unless field.optional|} NOT NULL{|/unless|}{|unless @last|},{|/unless|}
  {|/loop|}
);
`,
  },
];

const capy = [
  {
    title: "Routes",
    script: "serve /docs from docs\nserve /shop from store\n",
    source: `# A library defines statements, and what each of them writes.
context
    port 8080
end

function serve
    arg literal "serve"
    arg capture path word
    arg literal "from"
    arg capture host word
    write \`location \${path} {\\n\`
    write \`    proxy_pass http://\${host}:\${port};\\n}\\n\`
end
`,
  },
];

export const LANGUAGES = {
  copperlace: { title: "Copperlace", fields: ["rule", "depth"], examples: copperlace },
  tracery: { title: "Tracery", fields: ["rule"], examples: tracery },
  cottle: { title: "Cottle", fields: ["data"], examples: cottle },
  copper: { title: "Copper", fields: ["data"], examples: copper },
  codepurify: { title: "Codepurify", fields: ["data"], examples: codepurify },
  capy: { title: "Capy", fields: ["script"], examples: capy },
};
