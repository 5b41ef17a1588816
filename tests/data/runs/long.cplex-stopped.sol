<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="long.mps"
   objectiveValue="4"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="11"
   solutionStatusString="time limit exceeded"
   solutionMethodString="dual"
   primalFeasible="0"
   dualFeasible="0"
   simplexIterations="0"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="7"
   maxDualInfeas="3"
   maxPrimalResidual="0"
   maxDualResidual="0"
   maxX="10"
   maxPi="0"
   maxSlack="7"
   maxRedCost="5"
   kappa="1"/>
 <linearConstraints>
  <constraint name="capacity_of_the_harbour_in_week_number_12" index="0" status="BS" slack="-7" dual="0"/>
  <constraint name="need_12chars" index="1" status="BS" slack="-2" dual="-0"/>
  <constraint name="b" index="2" status="BS" slack="3" dual="0"/>
 </linearConstraints>
 <variables>
  <variable name="shipment_from_rotterdam_to_hamburg(12,7)" index="0" status="UL" value="10" reducedCost="-5"/>
  <variable name="exactly_12ch" index="1" status="LL" value="0" reducedCost="-3"/>
  <variable name="thirteen_char" index="2" status="SB" value="0" reducedCost="1"/>
  <variable name="wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww" index="3" status="UL" value="5" reducedCost="-1"/>
  <variable name="unused_free" index="4" status="SB" value="0" reducedCost="0"/>
 </variables>
</CPLEXSolution>
