import type { Probe } from '../../src/plugin.js';

const program = `
local ffi, bit = require 'ffi', require 'bit'
jit.off()
local function words(address) return ffi.cast('uint64_t *', address) end
local function addressOf(object) return tonumber(string.format('%p', object)) end
local function wordOf(value) local holder = {value} return words(words(addressOf(holder))[2])[1] end

local tokens = function() end
local function token()
  local word = tokens()
  while word == nil do
    local line = io.read('*l')
    if line == nil then os.exit(0) end
    tokens = line:gmatch('%S+')
    word = tokens()
  end
  return word
end
local function counted()
  local found = {}
  for i = 1, tonumber(token()) do found[i] = token() end
  return found
end

-- U+DC80 to U+DCFF stand for bytes that are not UTF-8.
local function utf8(code)
  if code < 0x80 then return string.char(code) end
  if code >= 0xdc80 and code <= 0xdcff then return string.char(code - 0xdc00) end
  local tail, room = '', 0x3f
  while code > room do
    tail, code, room = string.char(0x80 + code % 64) .. tail, math.floor(code / 64), math.floor(room / 2)
  end
  return string.char(254 - 2 * room + code) .. tail
end

local function make(node, objects)
  local kind, numbers, count = node.kind, node.numbers, #node.items
  if kind == 'integer' then return tonumber(numbers[1]) end
  if kind == 'double' then return ffi.cast('double *', ffi.new('uint64_t[1]', loadstring('return ' .. numbers[1] .. 'ULL')()))[0] end
  if kind == 'true' or kind == 'false' then return kind == 'true' end
  if kind == 'empty' then return nil end
  if kind == 'vector' then return loadstring('local x = ... return {' .. string.rep('x,', count) .. '}')(true) end
  local parts = {}
  if kind == 'string' then
    for i, code in ipairs(numbers) do parts[i] = utf8(tonumber(code)) end
    return table.concat(parts)
  end
  if kind ~= 'closure' then error('it has no such type', 0) end
  local values = {}
  for i = 1, count do parts[i], values[i] = 'v' .. i, objects[tonumber(node.items[i])] end
  local names = table.concat(parts, ',')
  return loadstring('return function(' .. names .. ') return function() return ' .. names .. ' end end')()(unpack(values, 1, count))
end

local function dump(root)
  local seen, waiting = {}, {}
  local function meet(word)
    if bit.rshift(word, 47) > 0x1fff1 and bit.rshift(word, 47) < 0x1fffc then
      table.insert(waiting, tonumber(bit.band(word, 0x7fffffffffffULL)))
    end
  end
  local function block(address, bytes, firstValue, values)
    local line = {'block', bit.tohex(address + 0ULL), '?', 'fresh'}
    for i = 0, math.ceil(bytes / 8) - 1 do line[#line + 1] = bit.tohex(words(address)[i]) end
    for i = firstValue, firstValue + values - 1 do meet(words(address)[i]) end
    print(table.concat(line, ' '))
  end
  print('root ' .. bit.tohex(wordOf(root)))
  meet(wordOf(root))
  while #waiting > 0 do
    local address = table.remove(waiting)
    local bytes, halves = ffi.cast('uint8_t *', address), ffi.cast('uint32_t *', address)
    local kind, own = not seen[address] and bytes[9], bytes[11]
    seen[address] = true
    if kind == 4 then block(address, 25 + halves[5], 0, 0) end
    if kind == 5 then block(address, 48, 2, 1) end
    if kind == 8 then
      block(address, 40 + 8 * own, 0, 0)
      for i = 1, own do table.insert(waiting, tonumber(words(address)[4 + i])) end
    end
    if kind == 11 then
      block(address, 64 + 8 * own, 8, own)
      if own == 0 and halves[12] > 0 then block(tonumber(words(address)[2]), 8 * halves[12], 0, halves[12]) end
    end
  end
end

local function answer(nodes, count)
  local objects = {}
  for i = count - 1, 0, -1 do objects[i] = make(nodes[i], objects) end
  for i = 0, count - 1 do
    if nodes[i].kind == 'vector' then
      for slot, index in ipairs(nodes[i].items) do objects[i][slot] = objects[tonumber(index)] end
    end
  end
  collectgarbage('stop')
  dump(objects[0])
end

print('layout-probe ' .. (ffi.abi('gc64') and 64 or 32) .. ' ' .. jit.version)
while true do
  io.stdout:flush()
  local count, nodes = tonumber(token()), {}
  for i = 0, count - 1 do nodes[i] = {kind = token(), numbers = counted(), items = counted()} end
  local isMade, reason = pcall(answer, nodes, count)
  collectgarbage('restart')
  if not isMade then print('refused ' .. tostring(reason)) end
  print('end')
end
`;

const OWN_WORDS = ['link', 'gray link', 'nodes', 'free node', 'environment', 'bytecode', 'hash'];

export const probe: Probe = {
  commands: ['luajit'],
  install: 'sudo apt install luajit',
  program,
  arguments: (file) => [file],
  ownBits({ shape }, word) {
    if (word === 'hash, length') return 0xffff_ffffn;
    if (word !== 'header') return OWN_WORDS.includes(word) ? -1n : undefined;
    // The marks, and the upper half. A table's cache of absent metamethods, and a string's kind of hash.
    return 0xffff_ffff_0000_00ffn | ({ vector: 0xff_0000n, string: 0xff00_0000n }[shape.type] ?? 0n);
  },
};
