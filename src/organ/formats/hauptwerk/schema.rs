//! The tables and fields that are read, each with its compacted tag and its long name.

/// A column of one table.
#[derive(Clone, Copy)]
pub(super) struct XmlColumn {
    pub table: &'static str,
    /// The number of its tag.
    pub code: u16,
    pub name: &'static str,
}

/// Tags run from `a` to `z`, then from `a1` to `z1`, and so on.
pub(super) const fn code(tag: &str) -> Option<u16> {
    match *tag.as_bytes() {
        [letter @ b'a'..=b'z'] => Some((letter - b'a') as u16),
        [letter @ b'a'..=b'z', digit @ b'1'..=b'9'] => {
            Some((letter - b'a') as u16 + 26 * (digit - b'0') as u16)
        }
        _ => None,
    }
}

macro_rules! tables {
    ($($module:ident $table:literal { $($field:ident $tag:literal $name:literal,)* })*) => {
        $(pub(super) mod $module {
            use super::{XmlColumn, code};
            $(pub const $field: XmlColumn =
                XmlColumn { table: $table, code: code($tag).unwrap(), name: $name };)*
        })*

        /// The fields of a table; none if it is not read.
        pub(super) fn fields(table: &str) -> &'static [XmlColumn] {
            match table {
                $($table => &[$($module::$field),*],)*
                _ => &[],
            }
        }
    };
}

tables! {
    // It is never compacted, so its tags only tell its fields apart.
    general "_General" {
        NAME "a9" "Identification_Name",
        LEVEL_DB "b9" "AudioOut_AmplitudeLevelAdjustDecibels",
        HAS_ORIGINAL_PITCH "c9" "AudioEngine_EnablePlayingAtOriginalOrganPitch",
        BASE_PITCH_HZ "d9" "AudioEngine_BasePitchHz",
        WIDTH "e9" "Display_ConsoleScreenWidthPixels",
        HEIGHT "f9" "Display_ConsoleScreenHeightPixels",
        FIRST_PAGE "g9" "SpecialObjects_DefaultDisplayPageID",
        SET_SWITCH "h9" "SpecialObjects_MasterCaptureSwitchID",
    }
    package "RequiredInstallationPackage" {
        ID "a" "InstallationPackageID",
        NAME "b" "Name",
    }
    keyboard "Keyboard" {
        ID "a" "KeyboardID",
        NAME "b" "Name",
        ASSIGNMENT "d" "DefaultInputOutputKeyboardAsgnCode",
        IS_ACCESSIBLE "e" "AccessibleForInput",
        IS_GENERATED "g" "KeyGen_GenerateKeysAutomatically",
        COUNT "h" "KeyGen_NumberOfKeys",
        FIRST_NOTE "i" "KeyGen_MIDINoteNumberOfFirstKey",
        KEY_IMAGES "j" "KeyGen_KeyImageSetID",
        PAGE "k" "KeyGen_DisplayPageID",
        LEFT "l" "KeyGen_DispKeyboardLeftXPos",
        TOP "m" "KeyGen_DispKeyboardTopYPos",
        DIVISION "x" "Hint_PrimaryAssociatedDivisionID",
    }
    key "KeyboardKey" {
        KEYBOARD "a" "KeyboardID",
        SWITCH "b" "SwitchID",
        NOTE "c" "NormalMIDINoteNumber",
    }
    key_action "KeyAction" {
        SOURCE "a" "SourceKeyboardID",
        IS_TO_KEYBOARD "b" "DestIsKeyboardNotDivision",
        KEYBOARD "c" "DestKeyboardID",
        DIVISION "d" "DestDivisionID",
        CONDITION "f" "ConditionSwitchID",
        IF_ENGAGED "g" "ConditionSwitchLinkIfEngaged",
        TYPE "h" "ActionTypeCode",
        EFFECT "i" "ActionEffectCode",
        FIRST_NOTE "l" "MIDINoteNumOfFirstSourceKey",
        COUNT "m" "NumberOfKeys",
        SHIFT "n" "MIDINoteNumberIncrement",
    }
    division "Division" {
        ID "a" "DivisionID",
        NAME "b" "Name",
        COUNT "d" "InpGen_NumberOfInputs",
        FIRST_NOTE "e" "InpGen_MIDINoteNumberOfFirstInput",
    }
    input "DivisionInput" {
        DIVISION "a" "DivisionID",
        SWITCH "b" "SwitchID",
        NOTE "c" "NormalMIDINoteNumber",
    }
    switch "Switch" {
        ID "a" "SwitchID",
        NAME "b" "Name",
        ASSIGNMENT "c" "DefaultInputOutputSwitchAsgnCode",
        IS_LATCHING "d" "Latching",
        IS_ENGAGED "e" "DefaultToEngaged",
        IS_ACCESSIBLE "g" "AccessibleForInput",
        IS_CLICKABLE "i" "Clickable",
        PICTURE "k" "Disp_ImageSetInstanceID",
        INDEX_ON "l" "Disp_ImageSetIndexEngaged",
        INDEX_OFF "m" "Disp_ImageSetIndexDisengaged",
    }
    wire "SwitchLinkage" {
        SOURCE "a" "SourceSwitchID",
        DESTINATION "b" "DestSwitchID",
        CONDITION "c" "ConditionSwitchID",
        IF_SOURCE_ENGAGED "d" "SourceSwitchLinkIfEngaged",
        IF_ENGAGED "e" "ConditionSwitchLinkIfEngaged",
        WHEN_LIVE "f" "EngageLinkActionCode",
        WHEN_DEAD "g" "DisengageLinkActionCode",
    }
    stop "Stop" {
        ID "a" "StopID",
        NAME "b" "Name",
        DIVISION "c" "DivisionID",
        SWITCH "d" "ControllingSwitchID",
        RANK "f" "Hint_PrimaryAssociatedRankID",
    }
    stop_rank "StopRank" {
        STOP "a" "StopID",
        RANK_TYPE "c" "RankTypeCode",
        RANK "d" "RankID",
        TYPE "f" "ActionTypeCode",
        EFFECT "g" "ActionEffectCode",
        FIRST_NOTE "h" "MIDINoteNumOfFirstMappedDivisionInputNode",
        COUNT "i" "NumberOfMappedDivisionInputNodes",
        SHIFT "j" "MIDINoteNumIncrementFromDivisionToRank",
        ALTERNATE_SWITCH "m" "SwitchIDToSwitchToAlternateRank",
        ALTERNATE_RANK "p" "AlternateRankID",
    }
    rank "Rank" {
        ID "a" "RankID",
        NAME "b" "Name",
    }
    pipe "Pipe_SoundEngine01" {
        ID "a" "PipeID",
        RANK "b" "RankID",
        PALLET "c" "ControllingPalletSwitchID",
        NOTE "d" "NormalMIDINoteNumber",
        TUNING_SCHEME "e" "Pitch_Tempered_BaseTuningSchemeCode",
        HARMONIC "f" "Pitch_Tempered_RankBasePitch64ftHarmonicNum",
        DEVIATION "g" "Pitch_Tempered_BaseTuningDeviation",
        ORIGINAL_HZ "m" "Pitch_OriginalOrgan_PitchHz",
        CHEST "r" "WindSupply_SourceWindCompartmentID",
        FLOW "t" "WindSupply_MassFlowRateKilogramsPerSecAtReferencePressureDiff",
        FLOW_AT_INCHES "u" "WindSupply_ReferencePressureDifferenceInches",
    }
    layer "Pipe_SoundEngine01_Layer" {
        ID "a" "LayerID",
        PIPE "b" "PipeID",
        IS_SUSTAINING "d" "Main_Sustaining",
        ATTACK_SELECTOR "e" "Main_AttackSelCriteria_ContinuousControlID",
        RELEASE_SELECTOR "f" "Main_ReleaseSelCriteria_ContinuousControlID",
        LEVEL_DB "h" "AmpLvl_LevelAdjustDecibels",
        VELOCITY_DB "i" "AmpLvl_VelocitySensitivityMaxAttenuationDecibels",
        INVERTS_VELOCITY "j" "AmpLvl_InvertVelocitySensitivity",
        WIND_LEVEL_DB "n" "AmpLvl_WindModelModDepthAdjustDecibels",
        SCALING "s" "AmpLvl_ScalingContinuousControlID",
        DETUNING_CENTS "t" "PitchLvl_DetuningPercentSemitones",
        FLAT_AT_FLOW "u" "PitchLvl_PercentageOfPipeReferenceAirMassFlowRate",
        FLAT_CENTS "v" "PitchLvl_PitchDecrementPctSemitonesAtThisFlowRate",
        WIND_PITCH_PERCENT "x" "PitchLvl_WindModelModDepthAdjustPercent",
        DULLER_AT_FLOW "d1" "HarmonicShaping_PercentageOfPipeReferenceAirMassFlowRate",
        DULLER_DB "e1" "HarmonicShaping_ThirdAndUpperHarmonicsAttnAtThisFlowRateDecibls",
        WIND_TREBLE_DB "f1" "HarmonicShaping_WindModelModDepthAdjustDecibelsAtThirdHarmonic",
    }
    attack "Pipe_SoundEngine01_AttackSample" {
        ID "a" "UniqueID",
        LAYER "b" "LayerID",
        SAMPLE "c" "SampleID",
        START_TYPE "d" "LoadSampleRange_StartPositionTypeCode",
        START "e" "LoadSampleRange_StartPositionValue",
        HIGHEST_VELOCITY "h" "AttackSelCriteria_HighestVelocity",
        LEAST_REST_MS "i" "AttackSelCriteria_MinTimeSincePrevPipeCloseMs",
        HIGHEST_SELECTOR "j" "AttackSelCriteria_HighestCtsCtrlValue",
        LOOP_CROSSFADE_MS "k" "LoopCrossfadeLengthInSrcSampleMs",
    }
    release "Pipe_SoundEngine01_ReleaseSample" {
        LAYER "b" "LayerID",
        SAMPLE "c" "SampleID",
        START_TYPE "d" "LoadSampleRange_StartPositionTypeCode",
        START "e" "LoadSampleRange_StartPositionValue",
        HIGHEST_ATTACK_VELOCITY "h" "AttackSelCriteria_HighestVelocity",
        HIGHEST_ATTACK_SELECTOR "j" "AttackSelCriteria_HighestCtsCtrlValue",
        CROSSFADE_MS "n" "ReleaseCrossfadeLengthMs",
        HIGHEST_VELOCITY "p" "ReleaseSelCriteria_HighestVelocity",
        LONGEST_HOLD_MS "q" "ReleaseSelCriteria_LatestKeyReleaseTimeMs",
        HIGHEST_SELECTOR "r" "ReleaseSelCriteria_HighestCtsCtrlValue",
        ATTACK "s" "ReleaseSelCriteria_PreferThisRelForAttackID",
    }
    sample "Sample" {
        ID "a" "SampleID",
        PACKAGE "b" "InstallationPackageID",
        FILE "c" "SampleFilename",
        PITCH_METHOD "d" "Pitch_SpecificationMethodCode",
        HARMONIC "e" "Pitch_RankBasePitch64ftHarmonicNum",
        NOTE "f" "Pitch_NormalMIDINoteNumber",
        EXACT_HZ "g" "Pitch_ExactSamplePitch",
        LICENCE "h" "LicenceSerialNumRequiredForSampleFile",
    }
    tremulant "Tremulant" {
        ID "a" "TremulantID",
        NAME "b" "Name",
        SWITCH "c" "ControllingSwitchID",
        HZ "d" "FrequencyWhenEngagedHz",
        START_RATE "f" "StartRatePercent",
        STOP_RATE "g" "StopRatePercent",
    }
    waveform "TremulantWaveform" {
        ID "a" "TremulantWaveformID",
        TREMULANT "c" "TremulantID",
    }
    shaken "TremulantWaveformPipe" {
        PIPE "a" "PipeID",
        WAVEFORM "b" "TremulantWaveformID",
        DEPTH_DB "c" "AmplitudeModDepthAdjustDecibels",
    }
    enclosure "Enclosure" {
        ID "a" "EnclosureID",
        NAME "b" "Name",
        SHUTTERS "c" "ShutterPositionContinuousControlID",
    }
    enclosed "EnclosurePipe" {
        ENCLOSURE "a" "EnclosureID",
        PIPE "b" "PipeID",
        LOSS_DB "c" "FiltParamWhenClsd_OverallAttnDb",
    }
    slider "ContinuousControl" {
        ID "a" "ControlID",
        NAME "b" "Name",
        IS_ACCESSIBLE "d" "AccessibleForInput",
        VALUE "f" "DefaultValue",
        IS_CLICKABLE "h" "Clickable",
        RISES_UPWARDS "i" "ClickingHigherIncreasesValue",
        PICTURE "j" "ImageSetInstanceID",
    }
    stage_switch "ContinuousControlStageSwitch" {
        SLIDER "b" "ContinuousControlID",
    }
    link "ContinuousControlLinkage" {
        SOURCE "a" "SourceControlID",
        DESTINATION "b" "DestControlID",
        CONDITION "h" "ConditionSwitchID",
        IF_ENGAGED "i" "ConditionSwitchLinkIfEngaged",
        INVERTS "j" "InvertSourceControlValue",
        INCREMENT "k" "SourceControlValueIncrement",
        COEFFICIENT "l" "SourceControlValueCoefficient",
    }
    double_link "ContinuousControlDoubleLinkage" {
        OPERATION "b" "BinaryOperationCode",
        FIRST "c" "FirstSourceControl_ID",
        FIRST_INCREMENT "d" "FirstSourceControl_Increment",
        FIRST_COEFFICIENT "e" "FirstSourceControl_Coefficient",
        SECOND "f" "SecondSourceControl_ID",
        SECOND_INCREMENT "g" "SecondSourceControl_Increment",
        SECOND_COEFFICIENT "h" "SecondSourceControl_Coefficient",
        DESTINATION "i" "DestControl_ID",
        INCREMENT "j" "DestControl_Increment",
        COEFFICIENT "k" "DestControl_Coefficient",
    }
    combination "Combination" {
        ID "a" "CombinationID",
        NAME "b" "Name",
        TYPE "c" "CombinationTypeCode",
        // Which of these two tags is the switch's is in doubt.
        CAN_ENGAGE "d" "CanEngageControlledSwitches",
        SWITCH "g" "ActivatingSwitchID",
    }
    element "CombinationElement" {
        COMBINATION "b" "CombinationID",
        SWITCH "c" "ControlledSwitchID",
        IS_ENGAGED "e" "InitialStoredStateIsEngaged",
        INVERTS "f" "InvertStoredStateWhenActivating",
    }
    page "DisplayPage" {
        ID "a" "PageID",
        NAME "b" "Name",
    }
    image_set "ImageSet" {
        ID "a" "ImageSetID",
        PACKAGE "c" "InstallationPackageID",
        WIDTH "d" "ImageWidthPixels",
        HEIGHT "e" "ImageHeightPixels",
        CLICK_LEFT "f" "ClickableAreaLeftRelativeXPosPixels",
        CLICK_RIGHT "g" "ClickableAreaRightRelativeXPosPixels",
        CLICK_TOP "h" "ClickableAreaTopRelativeYPosPixels",
        CLICK_BOTTOM "i" "ClickableAreaBottomRelativeYPosPixels",
        MASK "j" "TransparencyMaskBitmapFilename",
    }
    bitmap "ImageSetElement" {
        SET "a" "ImageSetID",
        INDEX "b" "ImageIndexWithinSet",
        FILE "d" "BitmapFilename",
    }
    instance "ImageSetInstance" {
        ID "a" "ImageSetInstanceID",
        SET "c" "ImageSetID",
        INDEX "d" "DefaultImageIndexWithinSet",
        PAGE "e" "DisplayPageID",
        LAYER "f" "ScreenLayerNumber",
        LEFT "g" "LeftXPosPixels",
        TOP "h" "TopYPosPixels",
        TILED_RIGHT "i" "RightXPosPixelsIfTiling",
        TILED_BOTTOM "j" "BottomYPosPixelsIfTiling",
    }
    stage "ContinuousControlImageSetStage" {
        SET "a" "ImageSetID",
        HIGHEST "b" "HighestContinuousControlValue",
        INDEX "c" "ImageSetIndex",
    }
    text_style "TextStyle" {
        ID "a" "StyleID",
        FONT "c" "Face_WindowsName",
        PIXELS "f" "Font_SizePixels",
        WEIGHT "g" "Font_WeightCode",
        IS_ITALIC "h" "Font_Italic",
        RED "j" "Colour_Red",
        GREEN "k" "Colour_Green",
        BLUE "l" "Colour_Blue",
        ACROSS "m" "HorizontalAlignmentCode",
        DOWN "n" "VerticalAlignmentCode",
    }
    text_instance "TextInstance" {
        STYLE "c" "TextStyleID",
        TEXT "d" "Text",
        PAGE "e" "DisplayPageID",
        X "f" "XPosPixels",
        Y "g" "YPosPixels",
        WIDTH "h" "BoundingBoxWidthPixelsIfWordWrap",
        HEIGHT "i" "BoundingBoxHeightPixelsIfWordWrap",
        INSTANCE "k" "AttachedToImageSetInstanceID",
        IS_RELATIVE "l" "PosRelativeToTopLeftOfImageSetInstance",
    }
    key_images "KeyImageSet" {
        ID "a" "KeyImageSetID",
        CF "c" "KeyShapeImageSetID_CF",
        D "d" "KeyShapeImageSetID_D",
        EB "e" "KeyShapeImageSetID_EB",
        G "f" "KeyShapeImageSetID_G",
        A "g" "KeyShapeImageSetID_A",
        WHOLE "h" "KeyShapeImageSetID_WholeNatural",
        SHARP "i" "KeyShapeImageSetID_Sharp",
        FIRST_DA "j" "KeyShapeImageSetID_FirstKeyDA",
        FIRST_G "k" "KeyShapeImageSetID_FirstKeyG",
        LAST_DG "l" "KeyShapeImageSetID_LastKeyDG",
        LAST_A "m" "KeyShapeImageSetID_LastKeyA",
        INDEX_DOWN "n" "ImageIndexWithinImageSets_Engaged",
        INDEX_UP "p" "ImageIndexWithinImageSets_Disengaged",
        AFTER_EB "q" "HorizSpacingPixels_LeftOfNaturalFromLeftOfNatural",
        AFTER_CF "r" "HorizSpacingPixels_LeftOfCFSharpFromLeftOfCF",
        AFTER_DA "s" "HorizSpacingPixels_LeftOfDASharpFromLeftOfDA",
        AFTER_G "t" "HorizSpacingPixels_LeftOfGSharpFromLeftOfG",
        AFTER_CF_SHARP "u" "HorizSpacingPixels_LeftOfDGFromLeftOfCFSharp",
        AFTER_DA_SHARP "v" "HorizSpacingPixels_LeftOfEBFromLeftOfDASharp",
        AFTER_G_SHARP "w" "HorizSpacingPixels_LeftOfAFromLeftOfGSharp",
    }
}
