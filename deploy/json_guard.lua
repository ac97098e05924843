-- Refuses the JSON that Envoy's transcoder would misread. That drops an unknown field and a null in
-- a list, joins the lists of a field that is given twice, and flattens rows of any length.
--
-- `make stubs` copies this into envoy.yaml, after a line that sets SCHEMA. Each line of SCHEMA is
-- "Message field field:Type ..." or "Enum = VALUE VALUE ...".

local REFUSAL = [[{"code": 3, "message": "%s: %s", "details": [
  {"@type": "type.googleapis.com/google.rpc.ErrorInfo", "reason": "%s", "domain": "rotamend", "metadata": {"field": "%s"}},
  {"@type": "type.googleapis.com/google.rpc.BadRequest", "field_violations": [{"field": "%s", "description": "%s"}] }] }]]
local DEEPEST = 8 -- Objects. No request nests so many.

-- The lists whose items are several numbers, and how many. It is 1 where other fields decide.
local WIDTHS = {
  values = 1, source = 1, target = 1, vectors = 1, u = 1, v = 1, positions = 1, mag_matrix = 3,
  samples = 3, gyro = 3, accel = 3, mag = 3, gnss_velocity = 3, edges = 2,
}
-- The numbers in a rotation of each kind. Those of the other kinds are matrices.
local SIZES = {
  KIND_POSE_3X4 = 12, KIND_POSE_4X4 = 16, KIND_QUAT_XYZW = 4, KIND_QUAT_WXYZ = 4, KIND_ROTVEC = 3,
  KIND_AXIS_ANGLE = 4, KIND_GIBBS = 3, KIND_ANGLE = 1, KIND_EULER = 3, KIND_MRP = 3,
}
local INNERMOST_LIST = "%[([^%[%]]*)%]"

-- For each message, its fields in both spellings. For each enum, its values in one text.
local fields, choices = {}, {}
for kind, words in SCHEMA:gmatch("(%w+) ([^\n]*)") do
  choices[kind] = words:match("^=(.*)")
  fields[kind] = {}
  for name, holds in words:gmatch("([%w_]+):?(%w*)") do
    fields[kind][name] = {name = name, holds = holds}
    fields[kind][(name:gsub("_(%w)", string.upper))] = fields[kind][name]
  end
end

local function closing_quote(text, at)
  repeat
    at = text:find('["\\]', at + (text:sub(at, at) == "\\" and 2 or 1))
  until not at or text:sub(at, at) == '"'
  return at
end

-- Why the rows of a nested list would not come back as they were written, or else nil and their
-- length. Sets of rows may differ in length, as they do with `counts`.
local function raggedness(list, width)
  if not list:find("[", 2, true) then return end
  local first
  for row in list:gmatch(INNERMOST_LIST) do
    local length = row:find("%S") and select(2, row:gsub(",", "")) + 1 or 0
    first = first or length
    if length ~= first then return ("has rows of %d and of %d numbers"):format(first, length) end
  end
  if list:gsub(INNERMOST_LIST, ""):find('[%d"]') then return "has numbers beside its rows" end
  if first % width ~= 0 then return ("has rows of %d numbers, not %d"):format(first, width) end
  return nil, first
end

-- The numbers in an item of a list, where other fields of its object say so.
local function item_size(object, name)
  if name == "values" then
    local format = object.format or {}
    return format.chosen and (SIZES[format.chosen] or (format.dimension or 3) ^ 2)
  end
  return fields[object.kind].dimension and (object.dimension or 3)
end

-- Each of the next three gives a reason, a field and a cause, or nothing.
local function object_fault(object)
  for name, length in pairs(object.rows) do
    local size = item_size(object, name)
    if size and length > 0 and length % size ~= 0 and size % length ~= 0 then
      return "wrong_shape", name, ("has rows of %d numbers, but items of %d"):format(length, size)
    end
  end
end

-- `at` is the key's colon.
local function key_fault(text, at, object, key)
  local field = fields[object.kind][key]
  if not field then
    return "unknown_field", (key:sub(1, 64):gsub("[^%w_]", "?")), "is not a field of " .. object.kind
  end
  if object.seen[field] then return "malformed_request", field.name, "is given twice" end
  object.seen[field], object.field = true, field
  local listed = choices[field.holds]
  local chosen = listed and text:match('^%s*"([^"]*)"', at + 1)
  if chosen and not fields[field.holds][chosen] then
    return "bad_option", field.name, "is not a known value; choose from" .. listed:gsub("(%S) ", "%1, ")
  end
  local list = WIDTHS[field.name] and text:match("^%s*(%b[])", at + 1)
  local cause, length = raggedness(list or "", WIDTHS[field.name])
  if cause then return "wrong_shape", field.name, cause end
  object.rows[field.name] = length
  if field.name == "kind" then object.chosen = chosen end
  if field.name == "dimension" then object.dimension = tonumber(text:match('^%s*"?([1-9]%d?)%f[%D]', at + 1)) end
end

local function fault(text, root)
  local open, word, at = {}, nil, 0
  while true do
    at = text:find("[{}\"':n]", at + 1)
    if not at then return end
    local mark, object = text:sub(at, at), open[#open]
    local field = object and object.field or {name = "request", holds = root}
    if mark == '"' then
      local start = at
      at = closing_quote(text, at)
      if not at then return "malformed_request", "request", "has a string that is not closed" end
      word = text:sub(start + 1, at - 1)
    elseif mark == "{" then
      if choices[field.holds] or not fields[field.holds] then
        return "wrong_type", field.name, "cannot be an object"
      end
      open[#open + 1] = {kind = field.holds, seen = {}, rows = {}}
      if object and field.name == "format" then object.format = open[#open] end
      if #open > DEEPEST then return "malformed_request", "request", "is nested too deeply" end
    elseif mark == "}" then
      local reason, name, cause = object_fault(table.remove(open) or {rows = {}})
      if reason then return reason, name, cause end
    elseif text:sub(at, at + 3) == "null" then
      return "wrong_type", field.name, 'has a null in a list; write \\"NaN\\" for a missing number'
    elseif mark ~= ":" or not (word and object) then
      return "malformed_request", "request", "is not JSON; names and texts need double quotes"
    else
      local reason, name, cause = key_fault(text, at, object, word)
      if reason then return reason, name, cause end
      -- A field that is null as a whole is only unset.
      at = text:match("^%s*nul()l", at + 1) or at
    end
    if mark ~= '"' then word = nil end
  end
end

function envoy_on_request(request)
  local headers = request:headers()
  local kind = headers:get("content-type") or ""
  if kind == "application/grpc" or kind:find("^application/grpc%+") then return end
  local root = (headers:get(":path"):match("^[^?]*/(%w+)") or "") .. "Request"
  local body = fields[root] and request:body()
  if not body then return end
  local reason, field, cause = fault(body:getBytes(0, body:length()), root)
  if reason then
    local refusal = REFUSAL:format(field, cause, reason, field, field, cause)
    request:respond({[":status"] = "400", ["content-type"] = "application/json"}, refusal)
  end
end
