-- The VST3 bundle in Ardour: ardour7-lua ardour.lua FOLDER. It makes a session there unless there is one, and prints
-- on which of a track's stereo outputs Ardour's meter sees a key of each manual.

local folder = arg[1]
AudioEngine:set_backend("None (Dummy)", "", "")

local function add_track(name, is_strict)
  local midi, stereo = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1), ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
  local plenum = ARDOUR.LuaAPI.new_plugin_info("Plenum", ARDOUR.PluginType.VST3)
  assert(not plenum:isnil(), "Ardour has not found Plenum")
  local last, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
  Session:new_midi_track(midi, stereo, is_strict, plenum, nil, nil, 1, name, last, mode, false, false)
end

local function pass(blocks)
  assert(ARDOUR.LuaAPI.wait_for_process_callback(blocks, 60000))
end

local function choose(name, routing)
  local insert = Session:route_by_name(name):nth_plugin(0):to_insert()
  local plugin = insert:plugin(0)
  for number = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(number) == "Outputs" then
      assert(ARDOUR.LuaAPI.set_plugin_insert_param(insert, number, routing))
      return pass(20)
    end
  end
  error("there is no parameter Outputs")
end

local function listen(label, name)
  local track = Session:route_by_name(name):to_track():to_midi_track()
  local meter, pairs = track:peak_meter(), track:n_outputs():n_audio() // 2
  local function send(status, velocity)
    local bytes = C.ByteVector()
    bytes:add({ status, 60, velocity })
    assert(track:write_immediate_event(Evoral.EventType.MIDI_EVENT, 3, bytes:to_array()))
  end
  local function press(channel)
    meter:reset_max()
    send(0x90 + channel, 100)
    pass(20)
    send(0x80 + channel, 0)
    pass(30)
    local heard = {}
    for pair = 1, pairs do
      -- The meter's first channel is that of MIDI.
      if meter:meter_level(2 * pair - 1, ARDOUR.MeterType.MeterMaxPeak) > -60 then
        heard[#heard + 1] = pair
      end
    end
    return table.concat(heard, "+")
  end
  -- The organ may still be loading.
  for _ = 1, 50 do
    if press(0) ~= "" then
      break
    end
  end
  local keys = { press(0), press(1), press(2) }
  print(string.format("heard %s: %s of %d", label, table.concat(keys, " "), pairs))
end

if ARDOUR.LuaAPI.file_test(folder, ARDOUR.LuaAPI.FileTest.Exists) then
  load_session(folder, "organ")
  listen("reopened in stereo", "Stereo")
  listen("reopened", "Eight")
else
  create_session(folder, "organ", 48000)
  add_track("Stereo", true)
  add_track("Eight", false)
  listen("in stereo", "Stereo")
  listen("at first", "Eight")
  choose("Eight", 2)
  listen("perspectives", "Eight")
  choose("Eight", 1)
  listen("divisions", "Eight")
  Session:save_state("", false, false, false, false, false)
end
close_session()
