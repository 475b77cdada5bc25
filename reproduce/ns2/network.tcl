# Plays a movement file and a list of requests over 802.11 and AODV. The file named by the first
# argument sets the parameters, and defines `schedule`. Results go to standard output, a line each.
source [lindex $argv 0]

Mac/802_11 set dataRate_ ${megabits}Mb
Mac/802_11 set basicRate_ ${broadcastMegabits}Mb

set ns_ [new Simulator]
ns-random $seed
$ns_ trace-all [open $traceFile w]
set field [new Topography]
$field load_flatgrid [expr {$width + 1}] [expr {$height + 1}]
create-god $terminals

# The default powers give a range of 250 m, and a sensing range of 550 m.
$ns_ node-config -adhocRouting AODV -llType LL -macType Mac/802_11 \
  -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
  -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
  -channel [new Channel/WirelessChannel] -topoInstance $field \
  -agentTrace OFF -routerTrace ON -macTrace OFF -movementTrace OFF

set PORT 1
# AODV takes a failed packet for a broken link only if its type is one that it knows as data.
set CBR 2
for {set at 0} {$at < $terminals} {incr at} {
  set node_($at) [$ns_ node]
  $node_($at) random-motion 0
  set agent_($at) [new Agent/UDP]
  $agent_($at) set packetSize_ 65000
  $agent_($at) set_pkttype $CBR
  $node_($at) attach $agent_($at) $PORT
  $agent_($at) set dst_port_ $PORT
}
source $movementFile

proc post {from to bytes text} {
  global agent_
  $agent_($from) set dst_addr_ $to
  $agent_($from) send $bytes $text
}

proc ask {number asker server} {
  global requestBytes
  post $asker $server $requestBytes "get $number $server"
}

Agent/UDP instproc process_data {from text} {
  global ns_ replyBytes
  lassign $text kind number server
  if {$kind eq "get"} {
    post $server $from $replyBytes "reply $number"
  } else {
    puts "answered $number [$ns_ now]"
  }
}

schedule
$ns_ at $duration "$ns_ flush-trace; puts done; exit 0"
$ns_ run
